import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import path from "node:path";

export const ROOT = path.resolve(__dirname, "../..");
export const CLI = path.join(ROOT, "dist", "cli.js");

/** Runs the built command line in a folder. Text is split at spaces. */
export function lambdascope(folder, args, options = {}) {
  const words = typeof args === "string" ? args.split(" ") : args;
  const run = spawnSync(process.execPath, [CLI, ...words], {
    cwd: folder,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    ...options,
  });
  assert.doesNotMatch(run.stderr ?? "", /^\s+at .*:\d+:\d+\)?$|internal error/m);
  return run;
}

/** The standard output of a command that must succeed. */
export function outputOf(folder, args, options) {
  const { status, stdout, stderr } = lambdascope(folder, args, options);
  assert.equal(status, 0, stderr);
  return stdout;
}

export function jsonOf(folder, args, options) {
  return JSON.parse(outputOf(folder, [...(typeof args === "string" ? args.split(" ") : args), "--json"], options));
}
