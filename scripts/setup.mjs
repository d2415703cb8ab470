// Installs the packages of the lock file, unless they are there already.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { npm, root } from "./support/processes.mjs";

const readJson = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {});

const locked = Object.entries(readJson(path.join(root, "package-lock.json")).packages);
const installed = locked.every(
  ([folder, { optional, version }]) =>
    !folder || optional || readJson(path.join(root, folder, "package.json")).version === version,
);

if (!installed) {
  console.log("Installing the development packages.");
  // An outer `npm install --global` passes its settings down to here.
  const here = ["--global=false", "--location=project", "--prefix", root];
  npm(["install", ...here, "--include=dev", "--ignore-scripts", "--no-save", "--loglevel=error"]);
}
