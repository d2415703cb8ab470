// A k-d tree (Bentley 1975, Communications of the ACM 18, 509) over anything that has bounds.
import { pick } from "../numerics/arrays";
import { boundsOfPoints } from "./box";
import type { Box } from "./types";

export type KdNode<Extent> = Extent & {
  /** Its index among the tree's nodes. */
  readonly id: number;
  /** Its items are `order[from]` up to `order[to]`; in a leaf they ascend. */
  readonly from: number;
  readonly to: number;
  readonly children?: readonly [KdNode<Extent>, KdNode<Extent>];
};

export interface SplitRule<Extent> {
  readonly leafSize: number;
  extentOf(items: Uint32Array): Extent;
  /** Tells the items of the first child. If that leaves a child empty, the items are halved in their order. */
  split(items: Uint32Array, extent: Extent): (item: number) => boolean;
}

/** Moves the items that pass to the front, keeping their order, and returns how many they are. */
function partition(items: Uint32Array, passes: (item: number) => boolean, spare: Uint32Array): number {
  let passed = 0;
  spare.set(items);
  for (let k = 0; k < items.length; k++) {
    const item = spare[k];
    if (passes(item)) items[passed++] = item;
    else spare[k - passed] = item;
  }
  items.set(spare.subarray(0, items.length - passed), passed);
  return passed;
}

export class KdTree<Extent extends object> {
  /** Children come before their parent. */
  readonly nodes: KdNode<Extent>[] = [];
  readonly root: KdNode<Extent>;
  readonly order: Uint32Array;
  /** The leaf of each item. */
  readonly leaves: Uint32Array;

  constructor(count: number, rule: SplitRule<Extent>) {
    const order = (this.order = new Uint32Array(count).map((_, item) => item));
    const leaves = (this.leaves = new Uint32Array(count));
    const second = new Uint32Array(count);
    const build = (from: number, to: number): KdNode<Extent> => {
      const items = order.subarray(from, to);
      const extent = rule.extentOf(items);
      let children: [KdNode<Extent>, KdNode<Extent>] | undefined;
      if (items.length > rule.leafSize) {
        const firsts = partition(items, rule.split(items, extent), second);
        const middle = from + (firsts > 0 && firsts < items.length ? firsts : items.length >> 1);
        children = [build(from, middle), build(middle, to)];
      } else for (const item of items) leaves[item] = this.nodes.length;
      const node = Object.assign(extent, { id: this.nodes.length, from, to, children });
      this.nodes.push(node);
      return node;
    };
    this.root = build(0, count);
  }

  /** For each node, the sum of its items' values, leaving out the items from `count` on. */
  totals(values: Float64Array, count = values.length): Float64Array {
    const totals = new Float64Array(this.nodes.length);
    for (let item = 0; item < count; item++) totals[this.leaves[item]] += values[item];
    for (const { id, children } of this.nodes) {
      if (children) totals[id] = totals[children[0].id] + totals[children[1].id];
    }
    return totals;
  }
}

/** Cuts each box in the middle of its longer side. */
export function treeOfPlaces(x: Float64Array, y: Float64Array, leafSize: number): KdTree<Box> {
  return new KdTree(x.length, {
    leafSize,
    extentOf: (items) => boundsOfPoints(pick(x, items), pick(y, items)),
    split: (_, { x0, y0, x1, y1 }) => (x1 - x0 > y1 - y0 ? (j) => 2 * x[j] < x0 + x1 : (j) => 2 * y[j] < y0 + y1),
  });
}

/** One box to a leaf. */
export function treeOfBoxes(boxes: readonly Box[]): KdTree<Box> {
  return new KdTree(boxes.length, {
    leafSize: 1,
    extentOf(items) {
      let [x0, y0, x1, y1] = [Infinity, Infinity, -Infinity, -Infinity];
      for (const item of items) {
        const box = boxes[item];
        x0 = Math.min(x0, box.x0);
        y0 = Math.min(y0, box.y0);
        x1 = Math.max(x1, box.x1);
        y1 = Math.max(y1, box.y1);
      }
      return { x0, y0, x1, y1 };
    },
    split(items, whole) {
      const [low, high] = whole.x1 - whole.x0 > whole.y1 - whole.y0 ? (["x0", "x1"] as const) : (["y0", "y1"] as const);
      const isLow = (item: number) => boxes[item][low] + boxes[item][high] <= whole[low] + whole[high];
      if (items.some((item) => isLow(item) !== isLow(items[0]))) return isLow;
      // One box spans most of the node, and must be parted from the rest for the node to shrink.
      const size = (item: number) => boxes[item][high] - boxes[item][low];
      const largest = items.reduce((best, item) => (size(item) > size(best) ? item : best));
      return (item) => item === largest;
    },
  });
}
