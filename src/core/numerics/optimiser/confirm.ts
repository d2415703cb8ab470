import { dot } from "../arrays";
import { quasiNewton, NEGLIGIBLE_GAIN, type LocalMaximum } from "./quasi-newton";
import { isInert, finiteDifferenceHessian, type HessianAnalysis } from "./hessian";
import { isExtreme } from "./transform";
import { offSaddle } from "./restarts";
import type { TransformedObjective, Iterate } from "./transformed-objective";
import { transformed, TOLERANCE } from "./maximise";
import type { Objective, Unknown } from "./objective";
import { times } from "./vectors";

/** Only an "estimated" unknown has a variance. A "searched" one has no gradient. */
export type ParameterStatus = "estimated" | "lowerBound" | "upperBound" | "unidentified" | "searched";

export interface ConfirmedMaximum {
  readonly point: Float64Array;
  readonly value: number;
  readonly ending: LocalMaximum["ending"];
  readonly statuses: readonly ParameterStatus[];
  /** The inverse of minus the Hessian; NaN where it has no meaning, and everywhere without convergence. */
  readonly covariance: readonly (readonly number[])[];
  /** The objective's estimate of the information on each unknown, were the others known. */
  readonly information: readonly number[];
}

const MOST_RESTARTS = 3;

interface ConfirmOptions {
  /** A smooth approximation of the objective, for the Hessian. */
  readonly cheaper?: Objective;
  /** A last Newton step that promises no more than this is not taken. */
  readonly leastGain?: number;
}

/** Confirms a maximum by its Hessian, searching on from a saddle or a slope, and judges each unknown. */
export function confirmMaximum(
  original: Objective,
  unknowns: readonly Unknown[],
  found: LocalMaximum,
  { cheaper, leastGain = 0 }: ConfirmOptions = {},
): ConfirmedMaximum {
  const objective = transformed(original, unknowns);
  const approximation = cheaper && transformed(cheaper, unknowns);
  let { iterate, ending } = found;
  if (unknowns.some((unknown, i) => isOutOfRange(objective, iterate, i, unknown))) ending = "stalled";
  let hessian: HessianAnalysis | undefined;
  for (let restarts = 0; ending === "converged"; restarts++) {
    const free = freeUnknowns(objective, iterate, unknowns);
    const near = approximation?.at(iterate.point);
    hessian = approximation && near && finiteDifferenceHessian(approximation, near, free);
    // A saddle or a ridge may be the approximation's own.
    if (!hessian || hessian.ascent || hessian.flat.includes(true))
      hessian = finiteDifferenceHessian(objective, iterate, free);
    if (!hessian) break;
    const pastSaddle = hessian.ascent && offSaddle(objective, iterate, hessian.ascent);
    const polished = newtonStep(objective, iterate, hessian, leastGain);
    const higher =
      pastSaddle ?? (polished.value > iterate.value + NEGLIGIBLE_GAIN + iterate.noise ? polished : undefined);
    iterate = higher ?? polished;
    if (!higher) break;
    if (restarts === MOST_RESTARTS) ending = "stalled";
    else ({ iterate, ending } = quasiNewton(objective, iterate, { tolerance: TOLERANCE }));
  }

  const measured = ending === "converged" ? hessian : undefined;
  const statuses = unknowns.map((unknown, i): ParameterStatus => {
    if (objective.held[i]) return "searched";
    const flat = isInert(iterate, i) || measured?.flat[i] === true || iterate.point[i] === unknown.limit;
    return boundReached(objective, iterate, i, unknown, flat) ?? (flat ? "unidentified" : "estimated");
  });
  const slopes = objective.transforms.map((transform, i) =>
    statuses[i] === "estimated" ? transform.slope(iterate.point[i]) : NaN,
  );
  const covariance = slopes.map((a, i) => slopes.map((b, j) => a * (measured?.covariance[i][j] ?? NaN) * b));
  const information = slopes.map((slope, i) => iterate.information[i][i] / slope ** 2);
  return { point: iterate.point, value: iterate.value, ending, statuses, covariance, information };
}

/** Whether only the end of a logarithmic coordinate's range has stopped the search. */
function isOutOfRange(objective: TransformedObjective, iterate: Iterate, i: number, { low, high }: Unknown): boolean {
  const { point, gradient, stepBounds } = iterate;
  if (!objective.transforms[i].logarithmic || point[i] === low || point[i] === high) return false;
  // Among collinear unknowns, a slope too small to notice can lead a long way up.
  if (isExtreme(point[i]) && !isInert(iterate, i)) return true;
  const left = Math.abs(gradient[i] > 0 ? stepBounds.up[i] : stepBounds.down[i]);
  return left < 1e-3 && Math.abs(gradient[i]) > NEGLIGIBLE_GAIN;
}

function freeUnknowns(objective: TransformedObjective, iterate: Iterate, unknowns: readonly Unknown[]): number[] {
  return [...iterate.point.keys()].filter((i) => {
    const { low, high, limit } = unknowns[i];
    return !objective.held[i] && !isInert(iterate, i) && ![low, high, limit].includes(iterate.point[i]);
  });
}

function newtonStep(
  objective: TransformedObjective,
  iterate: Iterate,
  { covariance, flat }: HessianAnalysis,
  leastGain: number,
): Iterate {
  if (flat.includes(true)) return iterate;
  const step = times(covariance, iterate.gradient);
  const next = dot(step, iterate.gradient) / 2 > leastGain ? objective.after(iterate, step) : undefined;
  return next && next.value > iterate.value - iterate.noise ? next : iterate;
}

/** An open bound is never touched: it is reached when the unknown has gone flat in its logarithm on the way there. */
function boundReached(objective: TransformedObjective, iterate: Iterate, i: number, unknown: Unknown, flat: boolean) {
  const value = iterate.point[i];
  const lower = value - unknown.low <= unknown.high - value;
  const bound = lower ? unknown.low : unknown.high;
  const side = lower ? "lowerBound" : "upperBound";
  if (value === bound) return side;
  if (!flat || !Number.isFinite(bound)) return undefined;
  if (Math.abs(value - bound) < 1e-4 * Math.min(Math.abs(bound), unknown.high - unknown.low)) return side;
  if (!isInert(iterate, i)) return undefined;

  // Near a bound of zero, only a step inwards can tell an unknown that is pressed against it from one with no effect.
  const slope = Math.abs(objective.transforms[i].slope(value));
  const standardError = slope / Math.max(Math.sqrt(iterate.information[i][i]), Math.abs(iterate.gradient[i]));
  const step = Math.min(standardError, (unknown.high - unknown.low) / 2);
  const inwards = Number.isFinite(step)
    ? objective.at(iterate.point.with(i, value + (lower ? step : -step)))
    : undefined;
  return inwards && inwards.value < iterate.value - NEGLIGIBLE_GAIN ? side : undefined;
}
