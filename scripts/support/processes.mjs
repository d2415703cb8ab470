import { spawnSync } from "node:child_process";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const cli = path.join(root, "dist", "cli.js");

/** Runs a Node script from the project's root, and ends this process if it fails. Gives its output when that is piped. */
export function node(args, options = {}) {
  const defaults = { cwd: root, stdio: "inherit", encoding: "utf8", maxBuffer: Infinity };
  const { status, stdout, error } = spawnSync(process.execPath, args, { ...defaults, ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
  return stdout;
}

export const captured = { stdio: ["ignore", "pipe", "inherit"] };

/** On Windows `npm` is a batch file that needs a shell, so this runs the script behind it, which `npm run` names. */
export function npm(args, options) {
  const script = process.env.npm_execpath;
  if (script) return node([script, ...args], options);
  console.error("Start this script with npm run.");
  process.exit(2);
}
