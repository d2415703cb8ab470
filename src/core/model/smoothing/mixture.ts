import type { Points } from "../../geometry/types";
import { sum } from "../../numerics/statistics";
import { KernelGrid } from "./kernel-grid";
import { KernelSum } from "./kernel-sum";
import type { KernelTree } from "./kernel-tree";
import { heightsOf } from "./kernels";

/** Kernels that each hold a given amount, summed by the fastest way that suits them. Points are in the round plane. */
export class Mixture {
  readonly exact: KernelSum;
  readonly grid: KernelGrid | undefined;
  private readonly offGrid: KernelSum | undefined;
  private readonly constant: number | undefined;

  constructor(
    readonly tree: KernelTree,
    amounts: Float64Array,
  ) {
    const { kernels } = tree;
    const heights = heightsOf(kernels, amounts);
    this.exact = new KernelSum(tree, heights);
    this.grid = KernelGrid.of(kernels, heights);
    this.offGrid = this.grid && new KernelSum(tree, this.grid.heightsLeft);
    this.constant = (kernels.sigma ?? kernels.tau) ? undefined : sum(heights);
  }

  at({ x, y, t }: Points): Float64Array {
    return x.map((_, i) => this.constant ?? this.valueAt(x[i], y[i], t[i]));
  }

  private valueAt(x: number, y: number, t: number): number {
    const onGrid = this.grid?.at(x, y, t);
    return onGrid !== undefined && this.offGrid ? this.offGrid.at(x, y, t, onGrid) : this.exact.at(x, y, t);
  }
}
