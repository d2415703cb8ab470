import { boundsOfPoints } from "../../geometry/box";
import type { Box } from "../../geometry/types";
import { pick } from "../../numerics/arrays";

export interface TreeNode extends Box {
  /** Its sources are `order[from]` up to `order[to]`; in a leaf they ascend. */
  readonly from: number;
  readonly to: number;
  /** Indices of nodes; a leaf has none. */
  readonly children: readonly number[];
}

const LEAF_SIZE = 48;

/** A k-d tree of places. Children come before their parent, so the root is last. */
export class SourceTree {
  readonly nodes: TreeNode[] = [];
  readonly order: Uint32Array;
  /** The leaf of each source. */
  readonly leaves: Uint32Array;

  constructor(
    private readonly x: Float64Array,
    private readonly y: Float64Array,
  ) {
    this.order = Uint32Array.from(x.keys());
    this.leaves = new Uint32Array(x.length);
    this.build(0, x.length);
  }

  private build(from: number, to: number): number {
    const members = this.order.subarray(from, to);
    const box = boundsOfPoints(pick(this.x, members), pick(this.y, members));
    const children: number[] = [];
    if (members.length > LEAF_SIZE) {
      const [along, middle] =
        box.x1 - box.x0 > box.y1 - box.y0 ? [this.x, (box.x0 + box.x1) / 2] : [this.y, (box.y0 + box.y1) / 2];
      const low = members.filter((source) => along[source] < middle);
      const high = members.filter((source) => !(along[source] < middle));
      members.set(low);
      members.set(high, low.length);
      // Sources at one place are parted by time.
      const split = from + (low.length || members.length >> 1);
      children.push(this.build(from, split), this.build(split, to));
    } else for (const source of members) this.leaves[source] = this.nodes.length;
    return this.nodes.push({ x0: box.x0, y0: box.y0, x1: box.x1, y1: box.y1, from, to, children }) - 1;
  }

  /** For each node, the sum of the first `count` sources' values. */
  totals(values: Float64Array, count: number): Float64Array {
    const totals = new Float64Array(this.nodes.length);
    for (let source = 0; source < count; source++) totals[this.leaves[source]] += values[source];
    this.nodes.forEach(({ children }, node) => children.forEach((child) => (totals[node] += totals[child])));
    return totals;
  }
}
