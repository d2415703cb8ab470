import { shapeBounds } from "../../../geometry/shape";
import { type Chord, spansAlong } from "../../../geometry/spans";
import type { Period, Points, Shape } from "../../../geometry/types";
import { type Team, rowsInBlocks, teamCached } from "../../../host";
import { pick } from "../../../numerics/arrays";
import { type Estimate, NOTHING } from "../../../numerics/quadrature";
import { sum } from "../../../numerics/statistics";
import type { Graph, Node } from "../../graph/node";
import { memoised, nodesWithin, oncePer } from "../../graph/traverse";
import type { Pieces } from "./pieces";

export interface Estimates {
  readonly values: Float64Array;
  readonly errors: Float64Array;
}

/** The integrals of one term of λ. */
export interface TermIntegrals {
  over(shapes: readonly Shape[], period: Period): Estimates;
  /** Over the region, from the window's start to each of the ascending times. */
  compensator(times: Float64Array): Estimates;
  /** Over the region, at each of the ascending times. */
  groundIntensity(times: Float64Array): Estimates;
  along(axis: "x" | "y" | "z", points: Points): Estimates;
}

/** Inside a cubature, a period of no length stands for the rate at that instant. */
export const isInstant = ({ start, end }: Period) => start === end;

export const noEstimates = (count: number): Estimates => ({
  values: new Float64Array(count),
  errors: new Float64Array(count),
});

/** Adds a multiple of an estimate. A factor of 0 wins over anything, since a condition guards what follows it. */
export function addScaled(into: Estimates, index: number, factor: number, { value, error }: Estimate): void {
  if (factor === 0 || (value === 0 && error === 0)) return;
  into.values[index] += factor * value;
  into.errors[index] += Math.abs(factor) * error;
}

export const estimateAt = ({ values, errors }: Estimates, index: number): Estimate => ({
  value: values[index],
  error: errors[index],
});

/** Enough blocks to keep every thread busy to the end. */
const BLOCKS = 64;

/** `minBlock` estimates take long enough to be worth handing to another thread. */
export function estimateEach(
  team: Team,
  count: number,
  minBlock: number,
  estimate: (index: number) => Estimate,
): Estimates {
  const fill = (from: number, to: number, block: Float64Array) => {
    for (let index = from, at = 0; index < to; index++) ({ value: block[at++], error: block[at++] } = estimate(index));
    return block;
  };
  const blockSize = Math.max(Math.ceil(minBlock), Math.ceil(count / BLOCKS));
  const rows =
    count <= blockSize
      ? fill(0, count, new Float64Array(2 * count))
      : rowsInBlocks(team, "Integrating", { count, width: 2, blockSize }, fill);
  const estimates = noEstimates(count);
  for (let index = 0; index < count; index++) {
    estimates.values[index] = rows[2 * index];
    estimates.errors[index] = rows[2 * index + 1];
  }
  return estimates;
}

export function runningTotals({ values, errors }: Estimates): Estimates {
  for (let i = 1; i < values.length; i++) {
    values[i] += values[i - 1];
    errors[i] += errors[i - 1];
  }
  return { values, errors };
}

/** For a point, the stretches of its line, in each piece of the region, that come before it along the axis. */
export function spansBefore(pieces: Pieces, axis: "x" | "y", points: Points) {
  const [across, low, high] = axis === "x" ? (["y", "y0", "y1"] as const) : (["x", "x0", "x1"] as const);
  const boxes = pieces.shapes.map(shapeBounds);
  const [bottom, top] = boxes.reduce(
    ([a, b], box) => [Math.min(a, box[low]), Math.max(b, box[high])],
    [Infinity, -Infinity],
  );
  return (index: number): { piece: number; level: number; span: Chord }[] => {
    const end = points[axis][index];
    // Spans are half-open, but the region includes its far side.
    const level = points[across][index] === top ? top - 1e-9 * (top - bottom) : points[across][index];
    return boxes.flatMap((box, piece) =>
      level < box[low] || level > box[high]
        ? []
        : spansAlong(pieces.shapes[piece], axis, level)
            .filter(([from]) => from < end)
            .map(([from, to]) => ({ piece, level, span: [from, Math.min(to, end)] as const })),
    );
  };
}

/** Integrals that outlast an intensity. A fit moves only some parameters in many of its steps. */
export class LatestIntegrals {
  private readonly known = oncePer<Graph, Map<string, { values: string; cached: () => unknown }>>(() => new Map());

  constructor(private readonly team: Team) {}

  /** For what depends on some nodes alone: computes afresh unless their parameters have the values of the last time. */
  of<T>(nodes: readonly Node[], all: Float64Array, compute: () => T): T {
    const [known, key] = [this.known(nodes[0].graph), nodes.map(({ id }) => id).join()];
    const values = pick(all, nodes.flatMap(parametersOf)).join();
    const last = known.get(key);
    const cached = last?.values === values ? last.cached : teamCached(this.team, compute);
    known.set(key, { values, cached });
    return cached() as T;
  }
}

const parametersOf = memoised((node) =>
  nodesWithin(node).flatMap(({ leaf }) => (leaf?.kind === "parameter" ? leaf.index : [])),
);

/** Parts of integrals, by what they are of: the terms of a gradient have most of theirs in common. */
export class SharedIntegrals {
  private readonly known = new Map<string, () => unknown>();

  readonly latest: LatestIntegrals;
  readonly isOfFit: boolean;

  /** A fit passes on the integrals of its earlier steps. */
  constructor(
    private readonly team: Team,
    latest?: LatestIntegrals,
  ) {
    [this.latest, this.isOfFit] = [latest ?? new LatestIntegrals(team), latest !== undefined];
  }

  of<T>(key: readonly (string | number)[], compute: () => T): T {
    const cached = this.known.get(key.join()) ?? teamCached(this.team, compute);
    this.known.set(key.join(), cached);
    return cached() as T;
  }
}

export function product(a: Estimate, b: Estimate): Estimate {
  if ((a.value === 0 && a.error === 0) || (b.value === 0 && b.error === 0)) return NOTHING;
  const error = (a.value && Math.abs(a.value) * b.error) + (b.value && Math.abs(b.value) * a.error);
  return { value: a.value && b.value && a.value * b.value, error: error + (a.error && b.error && a.error * b.error) };
}

/** A factor of 0 wins over anything. */
export function guardedProducts(a: Float64Array, b: Float64Array): Float64Array {
  const products = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) if (a[i] !== 0 && b[i] !== 0) products[i] = a[i] * b[i];
  return products;
}

export function productsOf(a: Estimates, b: Estimates): Estimates {
  const errors = new Float64Array(a.values.length);
  for (let i = 0, [ofA, ofB] = [a.errors, b.errors]; i < errors.length; i++) {
    if (ofA[i] !== 0 || ofB[i] !== 0) errors[i] = product(estimateAt(a, i), estimateAt(b, i)).error;
  }
  return { values: guardedProducts(a.values, b.values), errors };
}

/** The sum of `productsOf`, each times any weight, without making them. */
export function sumOfProducts(a: Estimates, b: Estimates, weights?: Float64Array): Estimate {
  const total = { value: 0, error: 0 };
  // In blocks, which keeps the digits of a long sum.
  for (let from = 0; from < a.values.length; from += 256) {
    const { value, error } = sumOfSomeProducts(a, b, weights, from, Math.min(from + 256, a.values.length));
    total.value += value;
    total.error += error;
  }
  return total;
}

function sumOfSomeProducts(
  a: Estimates,
  b: Estimates,
  weights: Float64Array | undefined,
  from: number,
  to: number,
): Estimate {
  const [first, second, ofFirst, ofSecond] = [a.values, b.values, a.errors, b.errors];
  let value = 0;
  let error = 0;
  for (let i = from; i < to; i++) {
    const weight = weights ? weights[i] : 1;
    if (weight === 0) continue;
    if (first[i] !== 0 && second[i] !== 0) value += weight * first[i] * second[i];
    if (ofFirst[i] !== 0 || ofSecond[i] !== 0)
      error += Math.abs(weight) * product(estimateAt(a, i), estimateAt(b, i)).error;
  }
  return { value, error };
}

export const exactly = (value: number): Estimate => ({ value, error: 0 });

/** The sum of the absolute values, and of the errors. */
export const totalOf = ({ values, errors }: Estimates): Estimate => ({
  value: sum(values.map(Math.abs)),
  error: sum(errors),
});

/** Beyond this share, an error is not taken to be spread like the values. */
const EVEN_ERROR = 1e-5;

/** Gives estimates the relative error of something that they are made from; or, if that is large, `anywhere` each. */
export function withErrorOf(
  { values, errors }: Estimates,
  { value, error }: Estimate,
  anywhere = () => error,
): Estimates {
  if (error === 0) return { values, errors };
  const [share, loss] = error <= EVEN_ERROR * value ? [error / value, 0] : [0, anywhere()];
  return { values, errors: errors.map((own, i) => own + loss + (share && share * Math.abs(values[i]))) };
}
