import { extent, quickselect } from "d3-array";
import type { Kernels } from "./kernels";

const LEAF_SIZE = 16;

/** Some kernels that are near each other and of like width. Each is exp(−a·r² − b·dt²) times its height. */
export interface KernelNode {
  readonly id: number;
  /** Its kernels are `order[from]` up to `order[to]`. */
  readonly from: number;
  readonly to: number;
  readonly x0: number;
  readonly x1: number;
  readonly y0: number;
  readonly y1: number;
  readonly t0: number;
  readonly t1: number;
  readonly a0: number;
  readonly a1: number;
  readonly b0: number;
  readonly b1: number;
  readonly children?: readonly [KernelNode, KernelNode];
}

/** A k-d tree of kernels, over place, time and width. */
export class KernelTree {
  readonly a: Float64Array;
  readonly b: Float64Array;
  readonly order: Uint32Array;
  /** Children come before their parent, and the root last. */
  readonly nodes: KernelNode[] = [];
  readonly root: KernelNode;

  constructor(readonly kernels: Kernels) {
    const sharpness = (widths?: Float64Array) => kernels.t.map((_, j) => (widths ? 0.5 / widths[j] ** 2 : 0));
    this.a = sharpness(kernels.sigma);
    this.b = sharpness(kernels.tau);
    this.order = Uint32Array.from(kernels.t.keys());
    this.root = this.build(0, this.order.length);
  }

  private build(from: number, to: number): KernelNode {
    const { x, y, t } = this.kernels;
    const columns = [x, y, t, this.a, this.b];
    const members = this.order.subarray(from, to);
    const [[x0, x1], [y0, y1], [t0, t1], [a0, a1], [b0, b1]] = columns.map((column) => {
      const [low = 0, high = 0] = extent(members, (j) => column[j]);
      return [low, high];
    });
    let children: KernelNode["children"];
    if (to - from > LEAF_SIZE) {
      // One wide kernel spoils the bound of all that share its node, so very unequal widths are parted first.
      const unequal = (least: number, most: number) => (most > 16 * least ? Infinity : 0);
      const spreads = [a0 * (x1 - x0) ** 2, a0 * (y1 - y0) ** 2, b0 * (t1 - t0) ** 2, unequal(a0, a1), unequal(b0, b1)];
      const column = columns[spreads.indexOf(Math.max(...spreads))];
      const middle = (from + to) >> 1;
      quickselect(this.order, middle, from, to - 1, (i, j) => column[Number(i)] - column[Number(j)]);
      children = [this.build(from, middle), this.build(middle, to)];
    }
    const node = { id: this.nodes.length, from, to, x0, x1, y0, y1, t0, t1, a0, a1, b0, b1, children };
    this.nodes.push(node);
    return node;
  }
}
