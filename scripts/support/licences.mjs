import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { root } from "./processes.mjs";

const PREFACE = `Lambdascope includes these packages, each under its own licence. The map data in world-atlas come from
Natural Earth, and those in us-atlas from the U.S. Census Bureau.`;

function bundledPackages(metafiles) {
  const inputs = metafiles.flatMap(({ outputs }) =>
    Object.values(outputs).flatMap(({ inputs }) => Object.entries(inputs)),
  );
  const folders = inputs
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([file]) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  return [...new Set(folders)].map((folder) => path.join(root, folder));
}

/** The licence is a standard text, which d3 has in full. */
const iscTerms = () =>
  readFileSync(path.join(root, "node_modules/d3/LICENSE"), "utf8").replace(/^[^]*?(?=Permission)/, "");

/** A few packages keep their licence at the end of their README, or name it only in their manifest. */
function licenceText(folder, { license, author, contributors = [] }) {
  const texts = (pattern) =>
    readdirSync(folder)
      .filter((name) => pattern.test(name))
      .map((name) => readFileSync(path.join(folder, name), "utf8"));
  const own = texts(/^(licen[cs]e|copying|notice|thirdpartynotices)/i).join("\n\n");
  const inReadme = /^Copyright [^]*Permission is hereby granted[^]*/m.exec(texts(/^readme/i).join("\n"))?.[0];
  const holders = [author ?? [], contributors].flat().map((person) => person.name ?? person);
  const terms = license === "ISC" ? iscTerms() : `See https://spdx.org/licenses/${license}`;
  return (own || inReadme || `Copyright ${holders.join(", ")}\n\n${terms}`).trim();
}

/** The licence of every package that has code or data in the bundles that esbuild's metafiles describe. */
export function licenceNotices(metafiles) {
  const notices = bundledPackages(metafiles).map((folder) => {
    const manifest = JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8"));
    return `${manifest.name} ${manifest.version} (${manifest.license})\n\n${licenceText(folder, manifest)}`;
  });
  const parts = [PREFACE, ...new Set(notices.sort())];
  return `${parts.join(`\n\n${"-".repeat(80)}\n`)}\n`;
}
