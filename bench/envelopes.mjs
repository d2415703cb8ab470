// L envelopes of one uniform pattern, here and in R's spatstat, with the same edge correction and range.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { polygonContains } from "d3";
import seedrandom from "seedrandom";
import { POLYGON } from "./catalogs.mjs";
import { lambdascope } from "./measure.mjs";

const SIMULATIONS = { here: 999, spatstat: 19 };

// prettier-ignore
const BOX = [[131, 32], [147, 32], [147, 44], [131, 44]];

export const REGIONS = [
  { name: "box", vertices: BOX, lines: "x 131 to 147\n  y 32 to 44", target: 5 },
  { name: "polygon", vertices: POLYGON, lines: `polygon (${POLYGON.join("), (")})`, target: 30 },
];

function uniformPoints(vertices, count) {
  const random = seedrandom("envelopes");
  const points = [];
  while (points.length < count) {
    const point = [131 + 16 * random(), 32 + 12 * random()];
    if (polygonContains(vertices, point)) points.push(point);
  }
  return points;
}

/** Seconds for each curve. Ours include the start of the process and R's do not; `spatstat` is absent without R. */
export function timeEnvelope(folder, { name, vertices, lines }, scale) {
  const write = (file, text) => (writeFileSync(path.join(folder, file), text), path.join(folder, file));
  const table = (rows) => `x,y\n${rows.join("\n")}\n`;
  const points = write(`${name}.csv`, table(uniformPoints(vertices, Math.round(4656 * scale))));
  const study = write(`${name}.stpp`, `catalog "${name}.csv"\nwindow {\n  ${lines}\n}\n`);
  const { seconds, stdout } = lambdascope(["summary", "L", study, "--sims", SIMULATIONS.here, "--json"]);
  const script = fileURLToPath(new URL("spatstat.R", import.meta.url));
  const corners = write(`${name}-vertices.csv`, table(vertices));
  const r = spawnSync("Rscript", [script, points, corners, JSON.parse(stdout).r.at(-1), SIMULATIONS.spatstat]);
  return { here: seconds / (SIMULATIONS.here + 1), spatstat: r.status === 0 ? Number(r.stdout) : undefined };
}
