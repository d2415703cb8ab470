// Runs the examples of the manual, as a reader would in a folder that holds examples/ and has the package installed.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { checkStudy } from "../../src/core/language/check";
import { jsonOf, lambdascope, outputOf, ROOT } from "../support/cli";
import { folderWith } from "../support/folder";

const filesIn = (folder, ending) =>
  readdirSync(path.join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => path.join(folder, name));

function blocksOf(page) {
  const text = readFileSync(path.join(ROOT, page), "utf8").replaceAll("\r\n", "\n");
  return Array.from(text.matchAll(/^```(\w+)\n([^]*?)^```/gm), ({ 1: language, 2: code, index }) => {
    return { language, code, line: text.slice(0, index).split("\n").length };
  });
}

function readersFolder() {
  const folder = folderWith();
  const installed = path.join(folder, "node_modules", "lambdascope");
  cpSync(path.join(ROOT, "examples"), path.join(folder, "examples"), { recursive: true });
  mkdirSync(installed, { recursive: true });
  for (const file of ["package.json", "dist/library.js"]) cpSync(path.join(ROOT, file), path.join(installed, file));
  return folder;
}

/** As much of a shell as the manual uses: quotes, comments, and `> file`. */
function runLine(folder, line) {
  const words = line
    .replace(/\s+#.*/, "")
    .match(/'[^']*'|"[^"]*"|\S+/g)
    .slice(1);
  const redirect = words.indexOf(">");
  const args = words.slice(0, redirect < 0 ? undefined : redirect).map((word) => word.replace(/^(['"])(.*)\1$/, "$2"));
  const output = outputOf(folder, args);
  if (redirect >= 0) writeFileSync(path.join(folder, words[redirect + 1]), output);
}

/** A study whose files are only imagined gets the checks that need no data. */
function problemsOf(folder, code) {
  writeFileSync(path.join(folder, "block.stpp"), code);
  const { errors, warnings } = JSON.parse(lambdascope(folder, "check block.stpp --json").stdout);
  return errors.some(({ code }) => code === "missing-file") ? checkStudy(code).problems : [...errors, ...warnings];
}

for (const page of [
  ...readdirSync(ROOT).filter((name) => name.endsWith(".md")),
  ...filesIn("docs", ".md"),
  ...filesIn("examples", ".md"),
]) {
  describe(page, () => {
    let folder;
    before(() => (folder = readersFolder()));

    for (const { language, code, line } of blocksOf(page)) {
      if (language === "stpp")
        it(`has a sound study at line ${line}`, () => assert.deepEqual(problemsOf(folder, code), []));
      if (language === "js" && code.includes('from "lambdascope"')) {
        it(`has a working program at line ${line}`, () => {
          const options = { cwd: folder, input: code, encoding: "utf8" };
          assert.doesNotMatch(execFileSync(process.execPath, ["--input-type=module"], options), /^$|undefined|NaN/);
        });
      }
      const commands = language === "sh" ? code.replace(/\\\n/g, "").match(/^lambdascope .*/gm) : undefined;
      for (const command of commands ?? []) it(`runs ${command}`, () => runLine(folder, command)).timeout(300_000);
    }
  });
}

describe("the examples", () => {
  for (const study of filesIn("examples", ".stpp")) {
    it(`${study} has no errors`, () => assert.deepEqual(jsonOf(ROOT, ["check", study]).errors, []));
  }
});
