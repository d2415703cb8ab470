import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import { findOnPath } from "./programs.mjs";

const VERSION = "4.100.3";
const MANIFEST = {
  private: true,
  dependencies: { "code-server": VERSION },
  // code-server's own argon2 needs a download or a compiler; this one carries its binaries.
  overrides: { argon2: "0.44.0" },
};

/** Gives code-server's entry script, after installing it in the user's cache folder if it is not there. */
export function installCodeServer() {
  const cache = path.join(process.env.XDG_CACHE_HOME || path.join(homedir(), ".cache"), "lambdascope");
  const home = path.join(cache, `code-server-${VERSION}`);
  if (!existsSync(home)) {
    console.log(`Installing code-server ${VERSION} in ${home} (once; about 300 MB)`);
    mkdirSync(cache, { recursive: true });
    // An interrupted install must not look like a finished one.
    const draft = mkdtempSync(path.join(cache, "installing-"));
    try {
      installIn(draft);
      renameSync(draft, home);
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
  }
  return path.join(home, "node_modules/code-server/out/node/entry.js");
}

function installIn(folder) {
  const workbench = path.join(folder, "node_modules/code-server/lib/vscode");
  writeFileSync(path.join(folder, "package.json"), JSON.stringify(MANIFEST));
  for (const cwd of [folder, workbench]) {
    const flags = ["--omit=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
    execFileSync("npm", ["install", ...flags], { cwd, stdio: "inherit" });
  }
  // The skipped install scripts would have downloaded ripgrep, which file search needs.
  const ripgrep = findOnPath("rg");
  if (!ripgrep) return;
  const bin = path.join(workbench, "node_modules/@vscode/ripgrep/bin");
  mkdirSync(bin, { recursive: true });
  symlinkSync(ripgrep, path.join(bin, "rg"));
}
