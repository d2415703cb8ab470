// Runs every check, even after one has failed, and ends with the totals.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { stripVTControlCharacters } from "node:util";
import { root } from "./support/processes.mjs";

const mocha = (...args) => ["node_modules/mocha/bin/mocha.js", "--reporter", "dot", "--forbid-only", ...args];

const STEPS = [
  { title: "Lint", args: ["node_modules/eslint/bin/eslint.js", "--max-warnings", "0"] },
  { title: "Formatting", args: ["node_modules/prettier/bin/prettier.cjs", "--check", "."] },
  { title: "Types", args: ["node_modules/typescript/bin/tsc"] },
  { title: "Build", args: ["scripts/build.mjs"] },
  { title: "Unit tests", args: mocha("test/unit/**/*.test.js") },
  { title: "Command-line tests", args: mocha("test/cli/**/*.test.js") },
  { title: "Editor tests", args: ["test/editor/run.mjs"] },
];

async function runStep({ title, args }) {
  console.log(`\n== ${title}`);
  const child = spawn(process.execPath, args, { cwd: root, stdio: ["ignore", "pipe", "inherit"] });
  let output = "";
  child.stdout.on("data", (chunk) => (output += chunk)).pipe(process.stdout);
  const [status] = await once(child, "close");
  const count = (word) =>
    [...stripVTControlCharacters(output).matchAll(new RegExp(`^ *(\\d+) ${word}\\b`, "gm"))].reduce(
      (sum, match) => sum + Number(match[1]),
      0,
    );
  const failed = Math.max(count("failing"), status === 0 ? 0 : 1);
  return { title, passed: count("passing"), failed, skipped: count("pending") };
}

const results = [];
for (const step of STEPS) results.push(await runStep(step));

const total = (field) => results.reduce((sum, result) => sum + result[field], 0);
const failures = results.filter(({ failed }) => failed > 0).map(({ title }) => title);
console.log(failures.length > 0 ? `\nFailed: ${failures.join(", ")}` : "");
console.log(
  `${total("passed")} passed, ${total("failed")} failed${total("skipped") ? `, ${total("skipped")} skipped` : ""}`,
);
process.exitCode = failures.length > 0 ? 1 : 0;
