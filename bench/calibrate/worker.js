import { parentPort } from "node:worker_threads";
import { runBatch } from "./batch";
import { DIAGNOSTICS } from "./diagnostics.mjs";
import { SCENARIOS } from "./scenarios.mjs";

parentPort.on("message", ({ scenario, first, count, labels }) => {
  const diagnostics = DIAGNOSTICS.filter(({ label }) => labels.includes(label));
  parentPort.postMessage(runBatch(SCENARIOS[scenario], diagnostics, first, count));
});
