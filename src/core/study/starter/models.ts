import { min } from "d3-array";
import Flatbush from "flatbush";
import type { Points } from "../../geometry/types";
import { distinctSites } from "../../geometry/voronoi";
import { pick } from "../../numerics/arrays";
import { mean, median } from "../../numerics/statistics";
import { typeCount } from "../event-types";
import { targetPoints } from "../events";
import type { Study } from "../types";

/** The share of events that the starting values put down to triggering. */
const TRIGGERED = 0.5;
/** Above 1 − TRIGGERED, since declustering has already taken some of the events out. */
const SMOOTHED_SHARE = 0.7;
const SAMPLE = 2000;
/** Fewer places than this say too little about where the background is. */
const FEWEST_TO_SMOOTH = 50;

function written(value: number): string {
  const rounded = Number(value.toPrecision(2));
  return rounded < 0.001 ? rounded.toExponential() : String(rounded);
}

function positive(name: string, value: number): string {
  return `param ${name} = ${written(value)} in (0, inf)`;
}

function block(comment: string, name: string, lines: readonly string[]): string {
  return [`# ${comment}`, `model ${name} {`, ...lines.map((line) => line && `  ${line}`), "}"].join("\n");
}

/** The rate and the productivity, declared and in use. With types, each has its own rate, and each pair a productivity. */
function sizesOf({ window }: Study) {
  const column = window.types?.column;
  const [mu, declared, K] = column
    ? [`mu[${column}]`, `K[${column}, ${column}]`, `K[${column}, source(${column})]`]
    : ["mu", "K", "K"];
  const share = 1 / typeCount(window);
  return {
    mu,
    K,
    rate: (total: number) => positive(mu, share * total),
    productivity: (total: number) =>
      column ? `param ${declared} = ${written(share * total)} in [0, inf)` : positive(K, total),
  };
}

function meanRate({ events, window }: Study): number {
  return Math.max(1, events.targets.length) / (window.region.area * (window.end - window.start));
}

/** The typical distance from an event to the nearest other location; NaN if there is none. */
function typicalGap({ x, y }: Points): number {
  if (x.length < 2) return NaN;
  const index = new Flatbush(x.length);
  x.forEach((_, i) => index.add(x[i], y[i]));
  index.finish();
  const gaps: number[] = [];
  for (let i = 0; i < x.length; i += Math.ceil(x.length / SAMPLE)) {
    const [nearest] = index.neighbors(x[i], y[i], 1, Infinity, (j) => x[j] !== x[i] || y[j] !== y[i]);
    gaps.push(Math.hypot(x[nearest] - x[i], y[nearest] - y[i]));
  }
  return median(gaps);
}

/** How far triggering reaches, as a first guess: a few gaps, and little of the region. */
function reachOf({ events, window: { region } }: Study): number {
  const most = Math.min(region.bounds.x1 - region.bounds.x0, region.bounds.y1 - region.bounds.y0) / 20;
  return Math.min(most, 2 * typicalGap(targetPoints(events))) || most;
}

/** The parameter that is the reach to the given power. Events at one location make the likelihood unbounded at 0. */
function reachLines(name: string, power: number, study: Study): string[] {
  const reach = reachOf(study);
  const { x, y } = targetPoints(study.events);
  if (distinctSites(x, y).sites.x.length === x.length) return [positive(name, reach ** power)];
  return [
    `# Events that share a location would pull ${name} to 0.`,
    "# Set its bound from the accuracy of the locations.",
    `param ${name} = ${written(reach ** power)} in [${written((reach / 8) ** power)}, inf)`,
  ];
}

/** Under a flat background, triggering has to explain where events crowd too, and fits run off to endless tails. */
function backgroundOf(study: Study) {
  const { mu, rate } = sizesOf(study);
  const { x, y } = targetPoints(study.events);
  if (!study.window.hasSpace || distinctSites(x, y).sites.x.length < FEWEST_TO_SMOOTH) {
    return { level: rate((1 - TRIGGERED) * meanRate(study)), lets: [], term: mu };
  }
  const lets = [`let background = smooth(neighbors: 5, floor: ${written(reachOf(study))}, declustered: true)`];
  return { level: positive(mu, SMOOTHED_SHARE), lets, term: `${mu} * background` };
}

function etas(study: Study, magnitudes: Float64Array, lowest: number): string {
  const { window } = study;
  const duration = window.end - window.start;
  const above = lowest === 0 ? "m" : `m ${lowest < 0 ? "+" : "-"} ${Math.abs(lowest)}`;
  const size = magnitudes.some(Number.isNaN) ? `if(missing(m), 0, ${above})` : `(${above})`;
  const { K, productivity } = sizesOf(study);
  const background = backgroundOf(study);
  return block("Larger events trigger more. Fit this before you judge it.", "etas", [
    background.level,
    productivity(TRIGGERED / mean(magnitudes.map((m) => Math.exp(m - lowest || 0)))),
    "param alpha = 1",
    positive("c", window.epoch === undefined ? duration / 1e5 : Math.min(0.01, duration / 1000)),
    "param p = 1.1 in (1, inf)",
    ...(window.hasSpace ? [...reachLines("d", 2, study), "param q = 1.5 in (1, inf)"] : []),
    "",
    ...background.lets,
    `let offspring = ${K} * exp(alpha * ${size})`,
    `lambda = ${background.term} + past(offspring * omori(dt, c, p)${window.hasSpace ? " * powerlaw(r, d, q)" : ""})`,
  ]);
}

function hawkes(study: Study): string {
  const { window, events } = study;
  // In space, an event's own offspring stand out for far longer than the gap between any two events.
  const delays = window.hasSpace ? 20 : Math.max(20, events.targets.length);
  const { K, productivity } = sizesOf(study);
  const background = backgroundOf(study);
  return block("Each event triggers K others. Fit this before you judge it.", "hawkes", [
    background.level,
    productivity(TRIGGERED),
    positive("decay", delays / (window.end - window.start)),
    ...(window.hasSpace ? reachLines("sigma", 1, study) : []),
    "",
    ...background.lets,
    `lambda = ${background.term} + past(${K} * exponential(dt, decay)${window.hasSpace ? " * gaussian(r, sigma)" : ""})`,
  ]);
}

function smoothed({ window }: Study): string {
  const bandwidth = Number((Math.sqrt(window.region.area) / 8).toPrecision(2));
  return block("A rate that varies from place to place.", "smoothed", [`lambda = smooth(bandwidth: ${bandwidth})`]);
}

function richerModel(study: Study): string {
  if (!study.window.hasTime) return smoothed(study);
  const column = study.events.marks.get("m");
  const magnitudes = column instanceof Float64Array ? pick(column, study.events.targets) : new Float64Array();
  const lowest = min(magnitudes);
  return lowest === undefined ? hawkes(study) : etas(study, magnitudes, Math.floor(10 * lowest + 1e-9) / 10);
}

/** A flat model and a richer one, at values that suit the scales of the study's events. */
export function starterModels(study: Study): string[] {
  const { mu, rate } = sizesOf(study);
  const flat = block("The same rate throughout.", "flat", [rate(meanRate(study)), `lambda = ${mu}`]);
  return [flat, richerModel(study)];
}
