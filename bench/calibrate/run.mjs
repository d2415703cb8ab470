// npm run calibrate -- [--catalogs N] [--minutes M] [--only PATTERN] [--truth PATTERN] [--print] [--resume]
// Measures how often each test rejects true and wrong models, and rewrites the tables of docs/calibration.md.
import { once } from "node:events";
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { group, range } from "d3-array";
import { build } from "esbuild";
import { DIAGNOSTICS } from "./diagnostics.mjs";
import { SCENARIOS } from "./scenarios.mjs";
import { excessiveRates, tablesOf } from "./tables.mjs";

const BATCH = 40;
/** Power and the shift from fitting need less precision than the level, and other spaces and recording cost more. */
const PACES = { true: 1, wrong: 0.12, fitted: 0.12, misspecified: 0.12, spaces: 0.5, recorded: 0.5 };
/** A line for each finished batch. */
const JOURNAL = new URL("../../out/calibration.jsonl", import.meta.url);
const PAGE = new URL("../../docs/calibration.md", import.meta.url);

const { values: flags } = parseArgs({
  options: {
    catalogs: { type: "string", default: "1000" },
    minutes: { type: "string", default: "60" },
    only: { type: "string", default: "" },
    truth: { type: "string", default: "" },
    print: { type: "boolean", default: false },
    resume: { type: "boolean", default: false },
  },
});
const [catalogs, minutes] = [Number(flags.catalogs), Number(flags.minutes)];
if (!(Number.isInteger(catalogs) && catalogs > 0 && minutes > 0)) {
  console.error("--catalogs takes a whole number above 0, and --minutes a number above 0.");
  process.exit(2);
}

function applies({ label, except, fitted, forms, recorded }, { kind, truth }) {
  return (
    new RegExp(flags.only).test(label) &&
    new RegExp(flags.truth).test(truth) &&
    !except?.test(truth) &&
    (label === "superthin" || kind !== "spaces") &&
    (fitted || kind !== "fitted") &&
    (recorded || kind !== "recorded") &&
    (forms || kind !== "misspecified")
  );
}

/** Interleaved, so that whenever time runs out, each test has had catalogs in proportion to its pace. */
function batches() {
  const all = SCENARIOS.flatMap((scenario, index) => {
    const due = DIAGNOSTICS.filter((diagnostic) => applies(diagnostic, scenario));
    return [...group(due, ({ pace }) => Math.min(pace, PACES[scenario.kind]))].flatMap(([pace, diagnostics]) =>
      range(0, catalogs, BATCH).map((first) => ({
        scenario: index,
        first,
        count: Math.min(BATCH, catalogs - first),
        labels: diagnostics.map(({ label }) => label),
        turn: first / pace,
      })),
    );
  });
  return all.sort((a, b) => a.turn - b.turn);
}

async function runAll(wanted) {
  const entryPoints = [fileURLToPath(new URL("worker.js", import.meta.url))];
  const outfile = fileURLToPath(new URL("../../out/calibrate.cjs", import.meta.url));
  await build({ entryPoints, outfile, bundle: true, platform: "node", mainFields: ["module", "main"] });
  const deadline = Date.now() + minutes * 60_000;
  const trials = SCENARIOS.map(() => []);
  const record = ({ batch, results }) =>
    results.forEach((result, offset) => Object.assign((trials[batch.scenario][batch.first + offset] ??= {}), result));
  if (!flags.resume || !existsSync(JOURNAL)) writeFileSync(JOURNAL, "");
  const done = readFileSync(JOURNAL, "utf8")
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  done.forEach(record);
  const queue = wanted.filter((batch) => !done.some((entry) => isDeepStrictEqual(entry.batch, batch)));
  const total = wanted.length;
  async function work() {
    const worker = new Worker(outfile);
    while (queue.length > 0 && Date.now() < deadline) {
      const batch = queue.shift();
      console.error(`Batch ${total - queue.length} of ${total}, from catalog ${batch.first}`);
      worker.postMessage(batch);
      const [results] = await once(worker, "message");
      record({ batch, results });
      appendFileSync(JOURNAL, `${JSON.stringify({ batch, results })}\n`);
    }
    await worker.terminate();
  }
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return SCENARIOS.map((scenario, index) => ({ ...scenario, trials: trials[index].filter(Boolean) }));
}

function rewritePage(tables) {
  const marked = /(<!-- table: (\w+) -->)[^]*?(<!-- end -->)/g;
  const replace = (_, start, name, end) => `${start}\n\n<!-- prettier-ignore -->\n${tables[name]}\n\n${end}`;
  writeFileSync(PAGE, readFileSync(PAGE, "utf8").replace(marked, replace));
}

const results = await runAll(batches());
const tables = tablesOf(results);
console.log(Object.values(tables).join("\n\n"));
if (!flags.print && !flags.only && !flags.truth) rewritePage(tables);
for (const complaint of excessiveRates(results)) {
  console.error(complaint);
  process.exitCode = 1;
}
