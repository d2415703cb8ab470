import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { cli } from "../scripts/support/processes.mjs";

const usageReporter = fileURLToPath(new URL("report-usage.cjs", import.meta.url));

/** Runs the command line to its end, as a process of its own. Throws its message if it fails. */
export function lambdascope(args) {
  const started = performance.now();
  const { status, output, error } = spawnSync(process.execPath, ["--require", usageReporter, cli, ...args], {
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    maxBuffer: Infinity,
  });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw error ?? new Error(String(output[2]).trim());
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(output[3]);
  const cpuSeconds = (userCPUTime + systemCPUTime) / 1e6;
  return { seconds, cpuSeconds, megabytes: maxRSS / 1024, stdout: String(output[1]) };
}

/** The run with the median time. */
export function medianOf(repeats, measure) {
  const runs = Array.from({ length: repeats }, measure).sort((a, b) => a.seconds - b.seconds);
  return runs[Math.floor(repeats / 2)];
}
