// Simulated catalogs with the sizes and shapes of two real ones: a national catalog of 10,072 events, 4,656 of them
// inside a concave polygon, and a regional network's 150,669 events, strung along faults.
import { writeFileSync } from "node:fs";
import path from "node:path";
import { polygonContains } from "d3";
import { lambdascope } from "./measure.mjs";

// prettier-ignore
export const POLYGON = [[133, 32], [138, 33], [143, 33.5], [145, 36], [147, 41], [138, 44], [137.5, 40], [135, 38], [131, 35]];
const NATIONAL_BOX = "lon 128 to 148\n  lat 28 to 46";
const REGIONAL_BOX = "lon -127 to -112\n  lat 29 to 44";
const DAY = 86_400_000;
const START = "1930-01-01";

const windowOf = (region, from, to) => `window {\n  ${region}\n  time ${from} to ${to}\n  projection flat_degrees\n}`;

function etas(name, background, { least, ...values }, extra = "") {
  const low = (parameter) => ("pq".includes(parameter) ? 1 : 0);
  return `model ${name} {
${Object.entries(values)
  .map(([parameter, value]) => `  param ${parameter} = ${value} in (${low(parameter)}, inf)`)
  .join("\n")}
  let offspring = A * exp(alpha * (m - ${least}))
  let spread = D * exp(gamma * (m - ${least}))
  lambda = ${background} + past(offspring * omori(dt, c, p) * powerlaw(r, spread, q))
  ${extra}
}`;
}

/** The first `count` events of a simulation, with `days` as a guess at how long they take that is sure to be enough. */
function simulate(folder, name, { box, background, truth, count, days }) {
  const end = new Date(Date.parse(START) + Math.ceil(days) * DAY).toISOString().slice(0, 10);
  const marks = `marks m = gutenberg_richter(b: 1, min: ${truth.least}, max: 7.5)`;
  const generator = path.join(folder, `${name}-truth.stpp`);
  writeFileSync(generator, `${windowOf(box, START, end)}\n${etas("truth", background, truth, marks)}\n`);
  const events = JSON.parse(
    lambdascope(["simulate", generator, "--json", "--max-events", String(3 * count + 10_000)]).stdout,
  ).events.slice(0, count);
  if (events.length < count) throw new Error(`The simulation gave ${events.length} of the ${count} events needed.`);
  writeCatalog(folder, name, events);
  return events;
}

function writeCatalog(folder, name, events) {
  const rows = events.map(({ time, lon, lat, m }) => `${time},${lon.toFixed(4)},${lat.toFixed(4)},${m.toFixed(2)}\n`);
  writeFileSync(path.join(folder, `${name}.csv`), `time,lon,lat,m\n${rows.join("")}`);
}

function writeStudy(folder, name, ...statements) {
  const file = path.join(folder, `${name}.stpp`);
  writeFileSync(file, `${statements.join("\n\n")}\n`);
  return file;
}

export function nationalStudy(folder, scale) {
  const truth = { least: 4.5, mu: 0.004, A: 0.2, c: 0.03, alpha: 1.6, p: 1.15, D: 0.002, q: 1.9, gamma: 1 };
  const background = "mu * (0.05 + exp(-(y - 0.9 * x + 1)^2 / 5 - x^2 / 40))";
  const count = Math.round(10_072 * scale);
  const events = simulate(folder, "national", { box: NATIONAL_BOX, background, truth, count, days: 45_000 * scale });
  const inside = events.filter(({ lon, lat }) => polygonContains(POLYGON, [lon, lat]));
  const period = [inside.at(-Math.round(4656 * scale)).time, events.at(-1).time];
  const region = `polygon ${POLYGON.map((vertex) => `(${vertex.join(", ")})`).join(", ")}`;
  const declustered = 'mu * smooth(neighbors: 5, floor: 0.05, declustered: true, events: "all", edge: "none")';
  const near = { least: 4.5, mu: 0.6, A: 0.24, c: 0.023, alpha: 1.45, p: 1.11, D: 0.0013, q: 1.8, gamma: 0.97 };
  const models = [
    "model flat {\n  lambda = 0.0035\n}",
    etas("etas", "mu", { ...truth, mu: 0.0015 }),
    etas("near", declustered, near),
  ];
  return writeStudy(folder, "national", 'catalog "national.csv"', windowOf(region, ...period), ...models);
}

const REGIONAL = {
  box: REGIONAL_BOX,
  background: "mu * (0.01 + exp(-(y + 1.3 * x)^2 / 0.3) + exp(-(y + 3 * x - 6)^2 / 2))",
  truth: { least: 2, mu: 0.2, A: 0.5, c: 0.005, alpha: 1.1, p: 1.1, D: 1e-5, q: 1.5, gamma: 1 },
};

/** Of the events of a simulated file from magnitude `least` up, until the event `last`. */
function regionalStudy(folder, name, file, last, { least = 2, ...values } = {}) {
  const model = etas("etas", "mu", { ...REGIONAL.truth, least, mu: 0.012, ...values });
  const catalog = `catalog "${file}.csv" where m >= ${least}`;
  return writeStudy(folder, name, catalog, windowOf(REGIONAL_BOX, START, last.time), model);
}

/** The whole catalog, and the ninth of it above a higher magnitude. */
export function regionalStudies(folder, scale) {
  const count = Math.round(150_669 * scale);
  const last = simulate(folder, "regional", { ...REGIONAL, count, days: 18_000 * scale }).at(-1);
  return {
    whole: regionalStudy(folder, "regional", "regional", last),
    ninth: regionalStudy(folder, "regional-ninth", "regional", last, { least: 2.96, mu: 0.0013, D: 2e-5 }),
  };
}

/** A million events of the regional kind, and the first tenth of them. */
export function millionStudies(folder, scale) {
  const count = Math.round(1e6 * scale);
  const events = simulate(folder, "million", { ...REGIONAL, count, days: 100_000 * scale });
  // In a file of its own, or reading the million would flatter the growth.
  const tenth = events.slice(0, Math.ceil(count / 10));
  writeCatalog(folder, "million-tenth", tenth);
  return {
    whole: regionalStudy(folder, "million", "million", events.at(-1)),
    tenth: regionalStudy(folder, "million-tenth", "million-tenth", tenth.at(-1)),
  };
}
