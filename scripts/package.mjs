// Packs the built extension as a .vsix. It is packed from a staging folder, because package.json's `files` describes
// the command line's npm package, and vsce takes no second list beside it.
import { execFile } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { withoutRelativeLinks } from "./support/readme.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const manifest = JSON.parse(readFileSync(path.join(root, "package.json"), "utf8"));
const vsce = createRequire(import.meta.url).resolve("@vscode/vsce/vsce");

const VSCE_FLAGS = ["--no-dependencies", "--allow-missing-repository"];
const SHIPPED = [
  "dist/deferred",
  "dist/extension.js",
  "dist/server.js",
  "dist/webview.js",
  "dist/worker.js",
  "dist/worker.main.js",
  "dist/THIRD-PARTY-LICENSES.txt",
  "docs/diagnostic-codes.md",
  "docs/language.md",
  "examples/california",
  "media",
  "syntaxes",
  "README.md",
  "LICENSE",
];
const NPM_ONLY_FIELDS = ["bin", "devDependencies", "exports", "files", "mocha", "prettier", "scripts", "types"];

export async function packageExtension(vsix = path.join(root, `${manifest.name}-${manifest.version}.vsix`)) {
  const stage = mkdtempSync(path.join(tmpdir(), "lambdascope-vsix-"));
  try {
    for (const entry of SHIPPED) {
      cpSync(path.join(root, entry), path.join(stage, entry), { recursive: true });
    }
    // With a repository in the manifest, vsce points the links into it. Without one, it refuses any that are left.
    const readme = path.join(stage, "README.md");
    if (!manifest.repository) writeFileSync(readme, withoutRelativeLinks(readFileSync(readme, "utf8")));
    const fields = Object.entries(manifest).filter(([field]) => !NPM_ONLY_FIELDS.includes(field));
    writeFileSync(path.join(stage, "package.json"), JSON.stringify(Object.fromEntries(fields), null, 2));
    await promisify(execFile)(process.execPath, [vsce, "package", "--out", vsix, ...VSCE_FLAGS], { cwd: stage });
    return vsix;
  } finally {
    rmSync(stage, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(await packageExtension());
