import { boundsOfPoints, boxDiagonal } from "../../../geometry/box";
import { KdTree } from "../../../geometry/kd-tree";
import type { Points } from "../../../geometry/types";
import { concatenated, pick } from "../../../numerics/arrays";
import type { Epoch } from "./epochs";
import { CLASSES, firstBinOf } from "./kernel-tables";
import { LEAF_SIZE, TreeRows } from "./tree-rows";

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
