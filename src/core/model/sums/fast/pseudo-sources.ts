import { range } from "d3-array";
import { boundsOfPoints, boxDiagonal } from "../../../geometry/box";
import { KdTree } from "../../../geometry/kd-tree";
import type { Points } from "../../../geometry/types";
import { indicesWhere, pick } from "../../../numerics/arrays";
import { recombine } from "../../../numerics/recombination";
import { CLASSES } from "./kernel-tables";
const LEAF_SIZE = 32;
/** How a node's length in time counts against its width, each as a share of the whole. */
const TIME_WEIGHT = 1.5;

/** The numbers that describe a node of the tree, one node after another. */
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
  size,
}
/** Its children; its own rows and its pseudo-sources' rows, each from and to; and the first and last of its classes. */
export enum NodeLink {
  first,
  second,
  from,
  to,
  pseudoFrom,
  pseudoTo,
  classes,
  size,
}

/**
 * A k-d tree of the sources in (t, x, y). Each inner node has a few pseudo-sources: some of its own sources, reweighted
 * so that they keep its moments up to the second. They are real events, so the plain loop sums them, derivatives and all.
 */
export interface PseudoSources {
  readonly nodes: Float64Array;
  readonly links: Int32Array;
  readonly root: number;
  /** The source in each row: first the tree's own, then the pseudo-sources. */
  readonly rows: Uint32Array;
  readonly multipliers: Float64Array;
  /** Of the tree's own rows. */
  readonly times: Float64Array;
}

/** `masses` are positive, or 0 for a source to leave out. The moments of `marks` are kept with the first-order ones. */
export function pseudoSources(
  events: Points,
  masses: Float64Array,
  shapes: Float64Array,
  classes: Uint8Array,
  marks: readonly Float64Array[],
): PseudoSources {
  const active = indicesWhere(masses.length, (j) => masses[j] > 0);
  const [t, x, y, mass, shape, ...extras] = [events.t, events.x, events.y, masses, shapes, ...marks].map((column) =>
    pick(column, active),
  );
  const whole = boundsOfPoints(x, y);
  const timeScale = (TIME_WEIGHT * boxDiagonal(whole)) / (t[t.length - 1] - t[0]) || 1;
  const tree = new KdTree(active.length, {
    leafSize: LEAF_SIZE,
    extentOf(items) {
      let [x0, y0, x1, y1] = [Infinity, Infinity, -Infinity, -Infinity];
      for (let k = 0; k < items.length; k++) {
        const j = items[k];
        x0 = Math.min(x0, x[j]);
        x1 = Math.max(x1, x[j]);
        y0 = Math.min(y0, y[j]);
        y1 = Math.max(y1, y[j]);
      }
      return { t0: t[items[0]], t1: t[items[items.length - 1]], x0, x1, y0, y1 };
    },
    split(_, { t0, t1, x0, x1, y0, y1 }) {
      const lengths = [(t1 - t0) * timeScale, x1 - x0, y1 - y0];
      const axis = lengths.indexOf(Math.max(...lengths));
      const [column, twice] = [[t, x, y][axis], [t0 + t1, x0 + x1, y0 + y1][axis]];
      return (j) => 2 * column[j] < twice;
    },
  });
  const nodes = new Float64Array(NodeField.size * tree.nodes.length);
  const links = new Int32Array(NodeLink.size * tree.nodes.length).fill(-1);
  const kept = Array.from(tree.order);
  const weights = kept.map((j) => mass[j]);
  const columns = [t, x, y, shape, ...extras];
  const moments: [number, number][] = [];
  for (let a = -1; a < columns.length; a++) for (let b = -1; b <= a; b++) if (a < 4 || b !== 3) moments.push([a, b]);
  const capacity = 2 * Math.max(LEAF_SIZE, moments.length);
  const [standard, features] = [columns.length + 1, moments.length].map((rows) => new Float64Array(rows * capacity));

  /** Appends the rows that stand for some rows. */
  function reduce(members: readonly number[]): void {
    const count = members.length;
    const shares = Float64Array.from(members, (row) => weights[row]);
    standard.fill(1, 0, count);
    columns.forEach((column, k) => {
      const values = standard.subarray((k + 1) * count, (k + 2) * count);
      let [low, high] = [Infinity, -Infinity];
      for (let i = 0; i < count; i++) {
        values[i] = column[kept[members[i]]];
        low = Math.min(low, values[i]);
        high = Math.max(high, values[i]);
      }
      for (let i = 0; i < count; i++) values[i] = high > low ? (2 * (values[i] - low)) / (high - low) - 1 : 0;
    });
    moments.forEach(([a, b], row) => {
      for (let i = 0; i < count; i++)
        features[row * count + i] = standard[(a + 1) * count + i] * standard[(b + 1) * count + i];
    });
    recombine(features, moments.length, shares);
    members.forEach((row, i) => shares[i] > 0 && kept.push(kept[row]) && weights.push(shares[i]));
  }

  for (const { id, from, to, children, t0, t1, x0, x1, y0, y1 } of tree.nodes) {
    const members = children
      ? children.flatMap((child) =>
          range(
            links[NodeLink.size * child.id + NodeLink.pseudoFrom],
            links[NodeLink.size * child.id + NodeLink.pseudoTo],
          ),
        )
      : range(from, to);
    const first = kept.length;
    const isFew = to - from <= moments.length;
    if (!isFew) reduce(members);
    const [pseudoFrom, pseudoTo] = isFew ? [from, to] : [first, kept.length];
    let [total, meanT, meanX, meanY, inTime, inSpace, lowest, highest] = [0, 0, 0, 0, 0, 0, CLASSES, 0];
    for (let row = from; row < to; row++) {
      const j = kept[row];
      total += mass[j];
      meanT += mass[j] * t[j];
      meanX += mass[j] * x[j];
      meanY += mass[j] * y[j];
      lowest = Math.min(lowest, classes[active[j]]);
      highest = Math.max(highest, classes[active[j]]);
    }
    // The error comes from the higher moments of the sources and of what stands for them. Outliers weigh most in it.
    for (const [start, end] of [
      [from, to],
      [pseudoFrom, pseudoTo],
    ]) {
      for (let row = start; row < end; row++) {
        const j = kept[row];
        const [lag2, r2] = [(t[j] - meanT / total) ** 2, (x[j] - meanX / total) ** 2 + (y[j] - meanY / total) ** 2];
        inTime += weights[row] * lag2 * lag2;
        inSpace += weights[row] * r2 * r2;
      }
    }
    const [duration, radius] = [inTime, inSpace].map((moment) => (moment / total / 2) ** 0.25);
    nodes.set([t0, t1, x0, y0, x1, y1, total, duration, radius], NodeField.size * id);
    links.set(
      [children?.[0].id ?? -1, children?.[1].id ?? -1, from, to, pseudoFrom, pseudoTo, lowest * CLASSES + highest],
      NodeLink.size * id,
    );
  }
  return {
    nodes,
    links,
    root: tree.root.id,
    rows: Uint32Array.from(kept, (j) => active[j]),
    multipliers: Float64Array.from(kept, (j, row) => weights[row] / mass[j]),
    times: pick(t, tree.order),
  };
}
