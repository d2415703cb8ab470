// The finite-difference Hessian, from gradients: Nocedal and Wright (2006), Numerical Optimization, section 8.1.
import { EigenvalueDecomposition } from "ml-matrix";
import { dot } from "../arrays";
import type { TransformedObjective, Iterate } from "./transformed-objective";
import { combination, difference, scaled, type Square, times, type Vector } from "./vectors";

/** Minus the Hessian at a maximum, taken apart. All is in the transformed coordinates. */
export interface HessianAnalysis {
  /** Its inverse, over the directions in which the objective curves down. */
  readonly covariance: Square;
  /** Unknowns that can move a long way, alone or with others, at no cost. */
  readonly flat: readonly boolean[];
  /** A direction in which the objective curves up, so that this is no maximum. */
  readonly ascent?: Vector;
}

/** In standard errors. */
const FORWARD_STEP = 0.001;
const CENTRAL_STEP = 0.02;
/** An unknown whose standard error is this many of its scales is not determined. */
const FLAT_SCALES = 100;
/** Curvature below this share of what the objective's estimate foretells is the error of the differences. */
const LEAST_CURVATURE = 1e-3;
const [SINGULAR, WELL_CONDITIONED] = [1e-12, 1e-6];

function eigenpairs(matrix: Square): { value: number; vector: Vector }[] {
  if (matrix.length === 0) return [];
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    matrix.map((row) => [...row]),
    { assumeSymmetric: true },
  );
  return realEigenvalues.map((value, k) => ({ value, vector: eigenvectorMatrix.getColumn(k) }));
}

/** Whether the objective hardly notices this unknown, when all others stay. */
export function isInert({ information, scales }: Iterate, i: number): boolean {
  return information[i][i] * (FLAT_SCALES * scales[i]) ** 2 < 1;
}

/**
 * Measures the Hessian in the `free` unknowns by differences of the gradient. It steps along axes in which
 * the objective's own estimate is the identity, so that the Hessian is near it however the unknowns are correlated.
 * Gives nothing if the objective has no value on either side of the iterate.
 */
export function finiteDifferenceHessian(
  objective: TransformedObjective,
  iterate: Iterate,
  free: readonly number[],
): HessianAnalysis | undefined {
  const size = iterate.point.length;
  const { directions, redundant } = whitenedAxes(iterate, free);
  const changes: Vector[] = [];
  for (const direction of directions) {
    const change = gradientChange(objective, iterate, direction);
    if (!change) return undefined;
    changes.push(change);
  }
  const pairs = eigenpairs(
    directions.map((a, k) => directions.map((b, l) => (dot(a, changes[l]) + dot(b, changes[k])) / 2)),
  ).map(({ value, vector }) => ({ value, vector: combination(directions, vector, size) }));

  const curved = pairs.filter(({ value }) => value > LEAST_CURVATURE);
  const level = [...redundant, ...pairs.filter((pair) => !curved.includes(pair)).map(({ vector }) => vector)];
  const covariance = iterate.scales.map((_, i) =>
    iterate.scales.map((_, j) => curved.reduce((sum, { value, vector }) => sum + (vector[i] * vector[j]) / value, 0)),
  );
  const flat = iterate.scales.map(
    (scale, i) =>
      covariance[i][i] > (FLAT_SCALES * scale) ** 2 || level.some((vector) => takesPart(iterate, vector, i)),
  );
  return { covariance, flat, ascent: pairs.find(({ value }) => value < -10 * LEAST_CURVATURE)?.vector };
}

/** `directions` are one estimated standard error long; along the `redundant` ones the estimate has no curvature. */
function whitenedAxes({ information, scales }: Iterate, free: readonly number[]) {
  const units = free.map((i) => scales.map((_, j) => (i === j ? 1 / Math.sqrt(information[i][i]) : 0)));
  const correlations = free.map((i, k) => free.map((j, l) => units[k][i] * information[i][j] * units[l][j]));
  const pairs = eigenpairs(correlations).map(({ value, vector }) => ({
    value,
    vector: combination(units, vector, scales.length),
  }));
  if (pairs.every(({ value }) => value > WELL_CONDITIONED)) {
    // By Gram and Schmidt, so that the early directions leave the later unknowns alone, and what depends on those is kept.
    const directions: Vector[] = [];
    for (const unit of units) {
      const shares = directions.map((earlier) => dot(earlier, times(information, unit)));
      const rest = difference(unit, combination(directions, shares, scales.length));
      directions.push(scaled(rest, dot(rest, times(information, rest)) ** -0.5));
    }
    return { directions, redundant: [] };
  }
  return {
    directions: pairs.filter(({ value }) => value > SINGULAR).map(({ value, vector }) => scaled(vector, value ** -0.5)),
    redundant: pairs.filter(({ value }) => value <= SINGULAR).map(({ vector }) => vector),
  };
}

function takesPart({ information }: Iterate, direction: Vector, i: number): boolean {
  const effects = direction.map((value, j) => Math.abs(value) * Math.sqrt(information[j][j]));
  return effects[i] > 1e-2 * Math.max(...effects);
}

/** Minus the Hessian times the direction. */
function gradientChange(objective: TransformedObjective, iterate: Iterate, direction: Vector): Vector | undefined {
  const longest = Math.max(...direction.map((value, i) => Math.abs(value) / iterate.scales[i]));
  const along = (length: number) => {
    const step = scaled(direction, length);
    const fits = step.every((value, i) => value >= iterate.stepBounds.down[i] && value <= iterate.stepBounds.up[i]);
    return fits ? objective.after(iterate, step) : undefined;
  };
  const between = (behind: Iterate, ahead: Iterate, length: number) =>
    scaled(difference(behind.gradient, ahead.gradient), 1 / length);

  // Where the objective is exact and well determined, a forward difference is as good, at half the cost.
  const forward = iterate.noise < 1e-5 && longest < 0.3 ? along(FORWARD_STEP) : undefined;
  if (forward) return between(iterate, forward, FORWARD_STEP);
  let length = CENTRAL_STEP / Math.max(1, longest);
  for (let attempt = 0; attempt < 4; attempt++, length /= 10) {
    const [behind, ahead] = [along(-length), along(length)];
    if (behind && ahead) return between(behind, ahead, 2 * length);
    if (attempt === 3 && (behind ?? ahead)) return between(behind ?? iterate, ahead ?? iterate, length);
  }
  return undefined;
}
