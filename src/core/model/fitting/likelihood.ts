import { range } from "d3-array";
import { volumeOf } from "../../geometry/region";
import type { Window } from "../../geometry/types";
import { dot, logarithms, quotients } from "../../numerics/arrays";
import type { Evaluation } from "../../numerics/optimiser/objective";
import { sum } from "../../numerics/statistics";
import { type Problem, type ProblemDetails, warning } from "../../problem";
import { typeCount } from "../../study/event-types";
import type { FormulaIntensity } from "../intensity/formula-intensity";
import type { Intensity } from "../intensity/intensity";
import type { ParameterCount } from "./effective-parameters";

/** Events are taken in blocks: in a large catalog, fresh memory for whole columns costs more than the arithmetic. */
const BLOCK = 4096;

const blocksOf = ({ length }: Float64Array) => range(0, length, BLOCK);

/** Σ log λ − ∫λ, which is −∞ if λ is zero at an event. */
export function logLikelihood(lambda: Float64Array, expected: number): number {
  if (lambda.includes(0)) return -Infinity;
  const logs = new Float64Array(Math.min(BLOCK, lambda.length));
  return sum(blocksOf(lambda).map((from) => sum(logarithms(lambda.subarray(from, from + BLOCK), logs)))) - expected;
}

/** Of the best flat rate. */
export function flatLogLikelihood(n: number, window: Window): number {
  return n && n * Math.log(n / volumeOf(window) / typeCount(window)) - n;
}

/** Of Akaike (1974) and Schwarz (1978). Gives nothing if the parameters cannot be counted. */
export function informationCriteria(loglik: number, { free, smoothing }: ParameterCount, events: number) {
  const parameters = free + smoothing;
  if (!Number.isFinite(parameters)) return undefined;
  return { aic: 2 * parameters - 2 * loglik, bic: parameters * Math.log(Math.max(1, events)) - 2 * loglik };
}

export function zeroIntensityWarning(intensity: Intensity, details: ProblemDetails = {}): Problem | undefined {
  const lambda = intensity.atTargets();
  const first = lambda.indexOf(0);
  if (first < 0) return undefined;
  const { lines, targets } = intensity.events;
  const others = lambda.filter((value) => value === 0).length - 1;
  const message =
    `The intensity is zero at event ${first + 1} (line ${lines[targets[first]]} of the catalog)` +
    `${others > 0 ? ` and at ${others} more` : ""}, so the log-likelihood is −∞. Add a small background rate.`;
  return warning("zero-intensity", message, details);
}

/** The log-likelihood with its gradient, and Σ ∇λ∇λᵀ/λ² as an estimate of the information that costs nothing more. */
export function evaluateLikelihood(intensity: Pick<FormulaIntensity, "score">): Evaluation {
  const { lambda, lambdaGradients, expected, expectedGradient, error } = intensity.score();
  const value = logLikelihood(lambda, expected);
  const spaces = lambdaGradients.map(() => new Float64Array(Math.min(BLOCK, lambda.length)));
  const blocks = blocksOf(lambda).map((from) => {
    const rates = lambda.subarray(from, from + BLOCK);
    const scores = lambdaGradients.map((gradient, k) =>
      quotients(gradient.subarray(from, from + BLOCK), rates, spaces[k]),
    );
    return { totals: scores.map(sum), lower: scores.map((a, i) => scores.slice(0, i + 1).map((b) => dot(a, b))) };
  });
  // The sum over events stands for an integral against λ, which is that much larger when λ expects too many.
  const excess = Math.max(1, expected / lambda.length);
  const product = (i: number, k: number) =>
    excess * sum(blocks.map(({ lower }) => lower[Math.max(i, k)][Math.min(i, k)]));
  return {
    value,
    gradient: spaces.map((_, k) => sum(blocks.map(({ totals }) => totals[k])) - expectedGradient[k]),
    information: spaces.map((_, i) => spaces.map((_, k) => product(i, k))),
    noise: error + 1e-13 * (Math.abs(value) + expected),
  };
}
