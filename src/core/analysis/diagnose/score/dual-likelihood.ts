// Score tests through the dual likelihood (Mykland 1995, Annals of Statistics 23, 396): the log-likelihood of
// λ · (1 + θᵀh), which needs only h at the events and ∫hλ. One Newton step from θ = 0 gives the usual UᵀJ⁻¹U; the maximum
// keeps closer to χ² where h is skewed, as it is for a few far offspring.
import { extent } from "d3-array";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import type { Direction } from "../../../model/extensions/extensions";
import { addMultiple, dot, logarithms, quotients } from "../../../numerics/arrays";
import { sum } from "../../../numerics/statistics";

/** A direction counts as spanned by others when they leave less than this share of its length. */
const SPANNED = 1e-3;
const PRIOR_WEIGHT = 0.5;
const MOST_STEPS = 100;

interface PenalisedDirection extends Direction {
  /** The h of imagined events, each both seen and expected. They keep θ finite where no real event tells of it. */
  readonly prior: readonly number[];
}

export interface Candidate extends Direction {
  /** Its scale is arbitrary, as a parameter's is, so what is new in it is scaled to a mean square of 1. */
  readonly unscaled?: boolean;
}

function priorOf({ atTargets, integral }: Direction, excess: number): number[] {
  const [least = 0, most = 0] = extent(atTargets);
  const ends = least < -1e-9 || integral < 0 ? [Math.min(-1, least), Math.max(1, most)] : [Math.max(1, most)];
  return ends.map((end) => end / excess);
}

function residualOf({ atTargets, integral }: Direction, basis: readonly Direction[]): Direction {
  const rest = atTargets.slice();
  for (const unit of basis) {
    const share = dot(rest, unit.atTargets);
    addMultiple(rest, -share, unit.atTargets);
    integral -= share * unit.integral;
  }
  return { atTargets: rest, integral };
}

function scaled({ atTargets, integral }: Direction, factor: number): Direction {
  return { atTargets: atTargets.map((h) => h * factor), integral: integral * factor };
}

const lengthOf = ({ atTargets }: Direction) => Math.sqrt(dot(atTargets, atTargets));

/**
 * How far the statistic's mean exceeds χ²'s when a few events carry much of the information: the positive term of the
 * Bartlett correction (DiCiccio, Hall and Romano 1991, Annals of Statistics 19, 1053), half the squared leverages' sum.
 */
function bartlettExcess(basis: readonly Direction[]): number {
  const leverages = new Float64Array(basis[0]?.atTargets.length ?? 0);
  for (const { atTargets } of basis) for (let i = 0; i < leverages.length; i++) leverages[i] += atTargets[i] ** 2;
  return dot(leverages, leverages) / 2;
}

/** −∞ or NaN where the rate would not be positive. */
function evaluate(regressors: readonly PenalisedDirection[], theta: readonly number[]) {
  const rates = new Float64Array(regressors[0].atTargets.length).fill(1);
  let value = 0;
  regressors.forEach(({ atTargets, integral, prior }, k) => {
    const step = theta[k];
    addMultiple(rates, step, atTargets);
    value -= step * integral;
    for (const h of prior) value += PRIOR_WEIGHT * (Math.log1p(step * h) - step * h);
  });
  return { theta, value: value + sum(logarithms(rates)), rates };
}

function newtonStep(regressors: readonly PenalisedDirection[], { theta, rates }: ReturnType<typeof evaluate>) {
  const scores = regressors.map(({ atTargets }) => quotients(atTargets, rates));
  const ones = new Float64Array(rates.length).fill(1);
  const gradient = scores.map((score, k) => dot(score, ones) - regressors[k].integral);
  const information = new Matrix(scores.length, scores.length);
  scores.forEach((score, k) => {
    let own = dot(score, score);
    for (const h of regressors[k].prior) {
      const weighted = h / (1 + theta[k] * h);
      gradient[k] += PRIOR_WEIGHT * (weighted - h);
      own += PRIOR_WEIGHT * weighted ** 2;
    }
    information.set(k, k, own * (1 + 1e-12));
    for (let j = 0; j < k; j++) information.set(k, j, dot(score, scores[j])).set(j, k, information.get(k, j));
  });
  const factors = new CholeskyDecomposition(information);
  const step = factors.isPositiveDefinite() ? factors.solve(Matrix.columnVector(gradient)).to1DArray() : undefined;
  return step && { step, decrement: dot(step, gradient) };
}

/** The dual likelihood is concave, so Newton's method with halving finds its maximum. */
function maximum(regressors: readonly PenalisedDirection[], start: readonly number[]) {
  let best = evaluate(regressors, start);
  for (let round = 0; round < MOST_STEPS; round++) {
    const newton = newtonStep(regressors, best);
    if (!newton || !(newton.decrement > 1e-7)) break;
    const from = best;
    for (let share = 1; best === from && share > 1e-12; share /= 2) {
      const trial = evaluate(
        regressors,
        from.theta.map((value, k) => value + share * newton.step[k]),
      );
      if (trial.value > from.value + 0.1 * share * newton.decrement) best = trial;
    }
    if (best === from) break;
  }
  return best;
}

export interface Enlargement {
  readonly fit: DualFit;
  /** Twice the gain in the dual log-likelihood, corrected: χ² on `degrees` under the model. */
  readonly statistic: number;
  readonly degrees: number;
  /** θ for each direction; NaN for one that was spanned already. */
  readonly estimates: readonly number[];
}

/** The maximum of the dual likelihood over some directions. */
export class DualFit {
  private constructor(
    /** How many times more events there are than expected, if more: the size of θ that a prior must allow. */
    private readonly excess: number,
    private readonly regressors: readonly PenalisedDirection[] = [],
    /** Orthonormal at the events. */
    private readonly basis: readonly Direction[] = [],
    private readonly theta: readonly number[] = [],
    private readonly value = 0,
  ) {}

  /** The model as it stands. */
  static of(observed: number, expected: number): DualFit {
    return new DualFit(Math.max(1, observed / expected));
  }

  enlarged(directions: readonly Candidate[], tolerance = SPANNED): Enlargement {
    const [regressors, basis] = [[...this.regressors], [...this.basis]];
    const places = directions.map((direction) => {
      const rest = residualOf(direction, basis);
      const [whole, left] = [lengthOf(direction), lengthOf(rest)];
      if (!Number.isFinite(whole + rest.integral)) return -1;
      const isSeen = left > tolerance * whole;
      // Where no event fell, a direction is new although it is 0 at them all.
      const isUnseen = left <= 1e-9 * whole && Math.abs(rest.integral) > 1e-3 + 1e-4 * Math.abs(direction.integral);
      if (!isSeen && (direction.unscaled || !isUnseen)) return -1;
      if (isSeen) basis.push(scaled(rest, 1 / left));
      const admitted = direction.unscaled ? scaled(rest, Math.sqrt(rest.atTargets.length) / left) : direction;
      return regressors.push({ ...admitted, prior: priorOf(admitted, this.excess) }) - 1;
    });
    const degrees = regressors.length - this.regressors.length;
    if (degrees === 0) return { fit: this, statistic: 0, degrees, estimates: places.map(() => NaN) };
    const { theta, value } = maximum(
      regressors,
      regressors.map((_, k) => this.theta[k] ?? 0),
    );
    const inflation = 1 + (bartlettExcess(basis) - bartlettExcess(this.basis)) / degrees;
    return {
      fit: new DualFit(this.excess, regressors, basis, theta, value),
      statistic: Math.max(0, 2 * (value - this.value)) / inflation,
      degrees,
      estimates: places.map((place) => theta[place] ?? NaN),
    };
  }
}
