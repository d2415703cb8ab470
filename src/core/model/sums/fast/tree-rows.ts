import { recombine } from "../../../numerics/recombination";

export const LEAF_SIZE = 32;

/** The rows of one tree: its sources in the tree's order, and the pseudo-sources that are added. */
export class TreeRows {
  count: number;
  /** For each row, the own row of its source, and its weight. */
  readonly sources: Uint32Array;
  readonly weights: Float64Array;
  /** Pairs of columns, with 0 for the constant. Those of a further mark with the first are not needed. */
  readonly moments: (readonly [number, number])[] = [];
  private readonly members: Uint32Array;
  private readonly shares: Float64Array;
  private readonly standard: Float64Array;
  private readonly features: Float64Array;

  /** `columns` are t, x, y and the marks. */
  constructor(
    private readonly columns: readonly Float64Array[],
    masses: Float64Array,
    nodeCount: number,
  ) {
    const { moments } = this;
    for (let a = 0; a <= columns.length; a++) for (let b = 0; b <= a; b++) if (a <= 4 || b !== 4) moments.push([a, b]);
    const most = 2 * Math.max(LEAF_SIZE, moments.length);
    this.count = masses.length;
    this.sources = new Uint32Array(this.count + nodeCount * moments.length);
    for (let row = 0; row < this.count; row++) this.sources[row] = row;
    this.weights = new Float64Array(this.sources.length);
    this.weights.set(masses);
    [this.members, this.shares] = [new Uint32Array(most), new Float64Array(most)];
    [this.standard, this.features] = [columns.length + 1, moments.length].map((rows) => new Float64Array(rows * most));
  }

  /** Appends the rows that stand for two runs of rows, and returns the first. */
  reduce(from: number, to: number, otherFrom = 0, otherTo = 0): number {
    const { columns, moments, members, shares, standard, features, sources, weights } = this;
    const count = to - from + otherTo - otherFrom;
    for (let i = 0; i < count; i++) {
      const row = from + i < to ? from + i : otherTo - count + i;
      members[i] = sources[row];
      shares[i] = weights[row];
      standard[i] = 1;
    }
    for (let k = 0; k < columns.length; k++) standardise(columns[k], members, count, standard, (k + 1) * count);
    for (let row = 0; row < moments.length; row++) {
      const first = moments[row][0] * count;
      const second = moments[row][1] * count;
      for (let i = 0; i < count; i++) features[i * moments.length + row] = standard[first + i] * standard[second + i];
    }
    recombine(features, moments.length, shares.subarray(0, count));
    const first = this.count;
    for (let i = 0; i < count; i++) {
      if (!(shares[i] > 0)) continue;
      sources[this.count] = members[i];
      weights[this.count++] = shares[i];
    }
    return first;
  }

  /**
   * The total of a node's own rows, and their spread in time and in space. The error comes from the higher moments of
   * the sources and of what stands for them, and outliers weigh most in it.
   */
  sizeOf(from: number, to: number, pseudoFrom: number, pseudoTo: number): [number, number, number] {
    const { sources, weights } = this;
    const [t, x, y] = this.columns;
    let [total, meanT, meanX, meanY, inTime, inSpace] = [0, 0, 0, 0, 0, 0];
    for (let row = pseudoFrom; row < pseudoTo; row++) {
      total += weights[row];
      meanT += weights[row] * t[sources[row]];
      meanX += weights[row] * x[sources[row]];
      meanY += weights[row] * y[sources[row]];
    }
    [meanT, meanX, meanY] = [meanT / total, meanX / total, meanY / total];
    for (let k = from, end = to + pseudoTo - pseudoFrom; k < end; k++) {
      const row = k < to ? k : k - to + pseudoFrom;
      const j = sources[row];
      const lag2 = (t[j] - meanT) * (t[j] - meanT);
      const r2 = (x[j] - meanX) * (x[j] - meanX) + (y[j] - meanY) * (y[j] - meanY);
      inTime += weights[row] * lag2 * lag2;
      inSpace += weights[row] * r2 * r2;
    }
    return [total, Math.sqrt(Math.sqrt(inTime / total / 2)), Math.sqrt(Math.sqrt(inSpace / total / 2))];
  }
}

/** Writes some of a column's values, scaled to lie from −1 to 1. */
function standardise(column: Float64Array, members: Uint32Array, count: number, into: Float64Array, at: number): void {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < count; i++) {
    const value = (into[at + i] = column[members[i]]);
    if (value < low) low = value;
    if (value > high) high = value;
  }
  for (let i = at; i < at + count; i++) into[i] = high > low ? (2 * (into[i] - low)) / (high - low) - 1 : 0;
}
