import { dot } from "../arrays";
import { climb, NEGLIGIBLE_GAIN, type Summit } from "./climb";
import { isInert, measureCurvature, type Curvature } from "./curvature";
import { offSaddle } from "./escape";
import type { Landscape, Site } from "./landscape";
import { landscapeOf, TOLERANCE } from "./maximise";
import type { Objective, Unknown } from "./objective";
import { times } from "./vectors";

/** Only an "estimated" unknown has a variance. A "searched" one has no gradient. */
export type Standing = "estimated" | "lowerBound" | "upperBound" | "unidentified" | "searched";

export interface Appraisal {
  readonly point: Float64Array;
  readonly value: number;
  readonly ending: Summit["ending"];
  readonly standings: readonly Standing[];
  /** The inverse of minus the Hessian; NaN where it has no meaning, and everywhere without convergence. */
  readonly covariance: readonly (readonly number[])[];
}

const MOST_RESTARTS = 3;

/** Confirms a summit by its measured curvature, climbing on if it is a saddle or a slope, and judges each unknown. */
export function appraise(objective: Objective, unknowns: readonly Unknown[], found: Summit): Appraisal {
  const landscape = landscapeOf(objective, unknowns);
  let { site, ending } = found;
  if (unknowns.some((unknown, i) => runsAway(landscape, site, i, unknown))) ending = "stalled";
  let curvature: Curvature | undefined;
  for (let restarts = 0; ending === "converged"; restarts++) {
    curvature = measureCurvature(landscape, site, freeUnknowns(landscape, site, unknowns));
    if (!curvature) break;
    const saddleExit = curvature.uphill && offSaddle(landscape, site, curvature.uphill);
    const polished = newtonStep(landscape, site, curvature);
    const higher = saddleExit ?? (polished.value > site.value + NEGLIGIBLE_GAIN + site.noise ? polished : undefined);
    site = higher ?? polished;
    if (!higher) break;
    if (restarts === MOST_RESTARTS) ending = "stalled";
    else ({ site, ending } = climb(landscape, site, { tolerance: TOLERANCE }));
  }

  const measured = ending === "converged" ? curvature : undefined;
  const standings = unknowns.map((unknown, i): Standing => {
    if (landscape.held[i]) return "searched";
    const flat = isInert(site, i) || measured?.flat[i] === true;
    return boundReached(landscape, site, i, unknown, flat) ?? (flat ? "unidentified" : "estimated");
  });
  const slopes = landscape.axes.map((axis, i) => (standings[i] === "estimated" ? axis.slope(site.point[i]) : NaN));
  const covariance = slopes.map((a, i) => slopes.map((b, j) => a * (measured?.covariance[i][j] ?? NaN) * b));
  return { point: site.point, value: site.value, ending, standings, covariance };
}

/** Whether the objective still rises where a logarithmic axis ends, so that it has no maximum. */
function runsAway(landscape: Landscape, { point, gradient, room }: Site, i: number, { low, high }: Unknown): boolean {
  const left = Math.abs(gradient[i] > 0 ? room.up[i] : room.down[i]);
  const onClosedBound = point[i] === low || point[i] === high;
  return landscape.axes[i].logarithmic && !onClosedBound && left < 1e-3 && Math.abs(gradient[i]) > NEGLIGIBLE_GAIN;
}

function freeUnknowns(landscape: Landscape, site: Site, unknowns: readonly Unknown[]): number[] {
  return [...site.point.keys()].filter(
    (i) => !landscape.held[i] && !isInert(site, i) && ![unknowns[i].low, unknowns[i].high].includes(site.point[i]),
  );
}

function newtonStep(landscape: Landscape, site: Site, { covariance, flat }: Curvature): Site {
  if (flat.includes(true)) return site;
  const step = times(covariance, site.gradient);
  const next = dot(step, site.gradient) > 0 ? landscape.after(site, step) : undefined;
  return next && next.value > site.value - site.noise ? next : site;
}

/** An open bound is never touched: it is reached when the unknown has gone flat in its logarithm on the way there. */
function boundReached(landscape: Landscape, site: Site, i: number, unknown: Unknown, flat: boolean) {
  const value = site.point[i];
  const lower = value - unknown.low <= unknown.high - value;
  const bound = lower ? unknown.low : unknown.high;
  const side = lower ? "lowerBound" : "upperBound";
  if (value === bound) return side;
  if (!flat || !Number.isFinite(bound)) return undefined;
  if (Math.abs(value - bound) < 1e-4 * Math.min(Math.abs(bound), unknown.high - unknown.low)) return side;
  if (!isInert(site, i)) return undefined;

  // Near a bound of zero, only a step inwards can tell an unknown that is pressed against it from one with no effect.
  const slope = Math.abs(landscape.axes[i].slope(value));
  const standardError = slope / Math.max(Math.sqrt(site.information[i][i]), Math.abs(site.gradient[i]));
  const step = Math.min(standardError, (unknown.high - unknown.low) / 2);
  const inwards = Number.isFinite(step) ? landscape.at(site.point.with(i, value + (lower ? step : -step))) : undefined;
  return inwards && inwards.value < site.value - NEGLIGIBLE_GAIN ? side : undefined;
}
