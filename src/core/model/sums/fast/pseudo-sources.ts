import { boundsOfPoints, boxDiagonal } from "../../../geometry/box";
import { KdTree } from "../../../geometry/kd-tree";
import type { Points } from "../../../geometry/types";
import { concatenated, pick } from "../../../numerics/arrays";
import { recombine } from "../../../numerics/recombination";
import type { Epoch } from "./epochs";
import { CLASSES, firstBinOf } from "./kernel-tables";

const LEAF_SIZE = 32;
/** How a node's length in time counts against its width, each as a share of its epoch's. */
const TIME_WEIGHT = { shortest: 0.2, longer: 0.03 };

/** What describes a node, in eight bytes each. The last four are pairs of 32-bit integers. */
export enum NodeField {
  t0,
  t1,
  x0,
  y0,
  x1,
  y1,
  mass,
  duration,
  radius,
  /** Each from and to. */
  rows,
  pseudoRows,
  /** Their pair, or −1 twice. */
  children,
  /** The first bin of its range of classes. */
  classes,
  size,
}

/** Nodes 2k and 2k + 1 are the siblings of pair k, and their fields stand side by side. */
export const slotOf = (node: number, field: NodeField) => 2 * ((node >> 1) * NodeField.size + field) + (node & 1);

/**
 * A k-d tree in (t, x, y) for each epoch. Each inner node has a few pseudo-sources: some of its own sources, reweighted
 * so that they keep its moments up to the second. They are real events, so the plain loop sums them, derivatives and all.
 */
export interface PseudoSources {
  readonly nodes: Float64Array;
  /** Each as a pair, whose second node is empty. */
  readonly roots: ReadonlyMap<Epoch, number>;
  /** The source in each row, its multiplier and its time. A tree has its own sources first, then its pseudo-sources. */
  readonly rows: Uint32Array;
  readonly multipliers: Float64Array;
  readonly times: Float64Array;
}

/** The sources that a tree is made of, in time order. */
export interface MassPoints extends Points {
  /** Their indices among all sources. */
  readonly indices: Uint32Array;
  readonly masses: Float64Array;
  readonly classes: Float64Array;
  /** The constant that shapes the spread, and any marks whose moments are to be kept too. */
  readonly marks: readonly Float64Array[];
}

function kdTreeOf({ t, x, y }: Points, timeWeight: number) {
  const duration = t[t.length - 1] - t[0];
  const timeScale = (duration && (timeWeight * boxDiagonal(boundsOfPoints(x, y))) / duration) || 1;
  return new KdTree(t.length, {
    leafSize: LEAF_SIZE,
    extentOf(items) {
      let [x0, y0, x1, y1] = [Infinity, Infinity, -Infinity, -Infinity];
      for (let k = 0; k < items.length; k++) {
        const j = items[k];
        if (x[j] < x0) x0 = x[j];
        if (x[j] > x1) x1 = x[j];
        if (y[j] < y0) y0 = y[j];
        if (y[j] > y1) y1 = y[j];
      }
      return { t0: t[items[0]], t1: t[items[items.length - 1]], x0, x1, y0, y1 };
    },
    split(_, { t0, t1, x0, x1, y0, y1 }) {
      const isLong = (t1 - t0) * timeScale >= Math.max(x1 - x0, y1 - y0);
      const isWide = x1 - x0 >= y1 - y0;
      const column = isLong ? t : isWide ? x : y;
      const twice = isLong ? t0 + t1 : isWide ? x0 + x1 : y0 + y1;
      return (j) => 2 * column[j] < twice;
    },
  });
}

/** The rows of one tree: its sources in the tree's order, and the pseudo-sources that are added. */
class TreeRows {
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

/** Its pairs and rows are numbered from `firstPair` and `firstRow`. */
function treeOfEpoch(points: MassPoints, { from, to, parts }: Epoch, firstPair: number, firstRow: number) {
  const [t, x, y] = [points.t, points.x, points.y].map((column) => column.subarray(from, to));
  const tree = kdTreeOf({ t, x, y }, parts.length ? TIME_WEIGHT.longer : TIME_WEIGHT.shortest);
  const ranks = tree.order.map((item) => from + item);
  const [masses, classes, ...columns] = [
    points.masses,
    points.classes,
    points.t,
    points.x,
    points.y,
    ...points.marks,
  ].map((column) => pick(column, ranks));
  const rows = new TreeRows(columns, masses, tree.nodes.length);
  const pairCount = (tree.nodes.length + 1) / 2;
  const nodes = new Float64Array(2 * NodeField.size * pairCount);
  const links = new Int32Array(nodes.buffer);
  let pairs = 0;

  /** Writes a node after its descendants, and returns its pseudo-sources and its range of classes. */
  function write(node: number, { from, to, children, t0, t1, x0, x1, y0, y1 }: typeof tree.root) {
    const made = { from, to, lowest: CLASSES, highest: 0 };
    const pair = children ? pairs++ : -1;
    if (children) {
      const [a, b] = [write(2 * pair, children[0]), write(2 * pair + 1, children[1])];
      [made.lowest, made.highest] = [Math.min(a.lowest, b.lowest), Math.max(a.highest, b.highest)];
      made.from = rows.reduce(a.from, a.to, b.from, b.to);
      made.to = rows.count;
    } else {
      for (let row = from; row < to; row++) {
        made.lowest = Math.min(made.lowest, classes[row]);
        made.highest = Math.max(made.highest, classes[row]);
      }
      if (to - from > rows.moments.length) [made.from, made.to] = [rows.reduce(from, to), rows.count];
    }
    const [mass, duration, radius] = rows.sizeOf(from, to, made.from, made.to);
    [t0, t1, x0, y0, x1, y1, mass, duration, radius].forEach((value, field) => (nodes[slotOf(node, field)] = value));
    const link = (field: NodeField, first: number, second: number) => {
      links[2 * slotOf(node, field)] = first;
      links[2 * slotOf(node, field) + 1] = second;
    };
    link(NodeField.rows, firstRow + from, firstRow + to);
    link(NodeField.pseudoRows, firstRow + made.from, firstRow + made.to);
    link(NodeField.children, children ? firstPair + pair : -1, children ? 0 : -1);
    link(NodeField.classes, firstBinOf(made.lowest, made.highest), 0);
    return made;
  }
  write(2 * pairCount - 2, tree.root);
  nodes[slotOf(2 * pairCount - 1, NodeField.t0)] = Infinity;

  const sources = rows.sources.subarray(0, rows.count);
  const [indices, multipliers] = [new Uint32Array(rows.count), rows.weights.slice(0, rows.count)];
  for (let row = 0; row < sources.length; row++) {
    indices[row] = points.indices[ranks[sources[row]]];
    multipliers[row] /= masses[sources[row]];
  }
  return { nodes: links, rows: indices, multipliers, times: pick(columns[0], sources) };
}

const withParts = (epoch: Epoch): Epoch[] => [epoch, ...epoch.parts.flatMap(withParts)];

export function pseudoSources(points: MassPoints, epochs: readonly Epoch[]): PseudoSources {
  const roots = new Map<Epoch, number>();
  let [pairCount, rowCount] = [0, 0];
  const trees = epochs.flatMap(withParts).map((epoch) => {
    const tree = treeOfEpoch(points, epoch, pairCount, rowCount);
    pairCount += tree.nodes.length / (4 * NodeField.size);
    rowCount += tree.rows.length;
    roots.set(epoch, pairCount - 1);
    return tree;
  });
  return {
    roots,
    // Copied as integers, since the bits of a link may be those of a NaN.
    nodes: new Float64Array(
      concatenated(
        Int32Array,
        trees.map(({ nodes }) => nodes),
      ).buffer,
    ),
    rows: concatenated(
      Uint32Array,
      trees.map(({ rows }) => rows),
    ),
    multipliers: concatenated(
      Float64Array,
      trees.map(({ multipliers }) => multipliers),
    ),
    times: concatenated(
      Float64Array,
      trees.map(({ times }) => times),
    ),
  };
}
