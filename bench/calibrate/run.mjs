// npm run calibrate -- [--catalogs N] [--minutes M] [--only TEXT] [--print]
// Measures how often each test rejects true and wrong models, and rewrites the tables of docs/calibration.md.
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { build } from "esbuild";
import { DIAGNOSTICS } from "./diagnostics.mjs";
import { SCENARIOS } from "./scenarios.mjs";
import { excessiveRates, tablesOf } from "./tables.mjs";

const BATCH = 40;
/** Power and the shift from fitting need less precision than the level. */
const SHARE_OF_CATALOGS = { true: 1, wrong: 0.12, fitted: 0.12 };
const PAGE = new URL("../../docs/calibration.md", import.meta.url);

const { values: flags } = parseArgs({
  options: {
    catalogs: { type: "string", default: "1000" },
    minutes: { type: "string", default: "60" },
    only: { type: "string", default: "" },
    print: { type: "boolean", default: false },
  },
});
const [catalogs, minutes] = [Number(flags.catalogs), Number(flags.minutes)];
if (!(Number.isInteger(catalogs) && catalogs > 0 && minutes > 0)) {
  console.error("--catalogs takes a whole number above 0, and --minutes a number above 0.");
  process.exit(2);
}

function isDue({ label, share, except, fitted }, { kind, truth }, first) {
  return label.includes(flags.only) && first < share * catalogs && truth !== except && (fitted || kind !== "fitted");
}

/** Interleaved, so that a run that is cut short has covered every scenario. */
function batches() {
  const all = SCENARIOS.flatMap(({ kind }, scenario) => {
    const total = Math.ceil(catalogs * SHARE_OF_CATALOGS[kind]);
    return Array.from({ length: Math.ceil(total / BATCH) }, (_, index) => {
      const first = index * BATCH;
      const labels = DIAGNOSTICS.filter((one) => isDue(one, SCENARIOS[scenario], first)).map(({ label }) => label);
      return { scenario, first, count: Math.min(BATCH, total - first), labels, progress: first / total };
    });
  });
  return all.filter(({ labels }) => labels.length > 0).sort((a, b) => a.progress - b.progress);
}

async function runAll(queue) {
  const entryPoints = [fileURLToPath(new URL("worker.js", import.meta.url))];
  const outfile = fileURLToPath(new URL("../../out/calibrate.cjs", import.meta.url));
  await build({ entryPoints, outfile, bundle: true, platform: "node", mainFields: ["module", "main"] });
  const deadline = Date.now() + minutes * 60_000;
  const trials = SCENARIOS.map(() => []);
  const total = queue.length;
  async function work() {
    const worker = new Worker(outfile);
    while (queue.length > 0 && Date.now() < deadline) {
      const batch = queue.shift();
      console.error(`Batch ${total - queue.length} of ${total}`);
      worker.postMessage(batch);
      const [results] = await once(worker, "message");
      trials[batch.scenario].push(...results);
    }
    await worker.terminate();
  }
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return SCENARIOS.map((scenario, index) => ({ ...scenario, trials: trials[index] }));
}

function rewritePage(tables) {
  const marked = /(<!-- table: (\w+) -->)[^]*?(<!-- end -->)/g;
  const replace = (_, start, name, end) => `${start}\n\n${tables[name]}\n\n${end}`;
  writeFileSync(PAGE, readFileSync(PAGE, "utf8").replace(marked, replace));
}

const results = await runAll(batches());
const tables = tablesOf(results);
console.log(Object.values(tables).join("\n\n"));
if (!flags.print && !flags.only) rewritePage(tables);
for (const complaint of excessiveRates(results)) {
  console.error(complaint);
  process.exitCode = 1;
}
