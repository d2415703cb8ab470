import { extent, median } from "d3-array";
import { type KdNode, KdTree } from "../../geometry/kd-tree";
import { pick } from "../../numerics/arrays";
import type { Kernels } from "./kernels";

const LEAF_SIZE = 32;

/** Of some kernels that are near each other and of like width. Each is exp(−a·r² − b·dt²) times its height. */
type KernelExtent = Readonly<Record<`${"x" | "y" | "t" | "a" | "b"}${0 | 1}`, number>>;

export type KernelNode = KdNode<KernelExtent>;

/** A k-d tree of kernels, over place, time and width. */
export class KernelTree extends KdTree<KernelExtent> {
  readonly a: Float64Array;
  readonly b: Float64Array;
  /** The x, y, t, a and b of one kernel after another, in the order of the tree. */
  readonly packed: Float64Array;

  constructor(readonly kernels: Kernels) {
    const sharpness = (widths?: Float64Array) => kernels.t.map((_, j) => (widths ? 0.5 / widths[j] ** 2 : 0));
    const [a, b] = [kernels.sigma, kernels.tau].map(sharpness);
    const columns = [kernels.x, kernels.y, kernels.t, a, b];
    super(a.length, {
      leafSize: LEAF_SIZE,
      extentOf(items) {
        const [[x0, x1], [y0, y1], [t0, t1], [a0, a1], [b0, b1]] = columns.map((column) => {
          const [low = 0, high = 0] = extent(pick(column, items));
          return [low, high];
        });
        return { x0, x1, y0, y1, t0, t1, a0, a1, b0, b1 };
      },
      split(items, { x0, x1, y0, y1, t0, t1, a0, a1, b0, b1 }) {
        // One wide kernel spoils the bound of all that share its node, so very unequal widths are parted first.
        const unequal = (least: number, most: number) => (most > 16 * least ? Infinity : 0);
        const spreads = [
          a0 * (x1 - x0) ** 2,
          a0 * (y1 - y0) ** 2,
          b0 * (t1 - t0) ** 2,
          unequal(a0, a1),
          unequal(b0, b1),
        ];
        const column = columns[spreads.indexOf(Math.max(...spreads))];
        const middle = median(pick(column, items)) ?? 0;
        return items.some((j) => column[j] < middle) ? (j) => column[j] < middle : (j) => column[j] <= middle;
      },
    });
    [this.a, this.b] = [a, b];
    this.packed = new Float64Array(5 * a.length);
    columns.forEach((column, k) => this.order.forEach((j, rank) => (this.packed[5 * rank + k] = column[j])));
  }
}
