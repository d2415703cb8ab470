// A Gaussian kernel sum, pruned by the bounds of a k-d tree's nodes (Gray and Moore 2003, Nonparametric density
// estimation: toward computational tractability).
import type { Box, Period } from "../../geometry/types";
import { decay } from "../../numerics/decay";
import type { KernelNode, KernelTree } from "./kernel-tree";

/** A node is skipped when it can add at most this share of the sum so far, so a positive sum never becomes 0. */
const LOG_NEGLIGIBLE = Math.log(1e-10);
const LOG_UNDERFLOW = -746;
/** The same share for bounds, which then count the node whole. */
const NEGLIGIBLE_IN_BOUNDS = 1e-5;

const thresholdFor = (sum: number) => Math.max(LOG_UNDERFLOW, Math.log(sum) + LOG_NEGLIGIBLE);
const gap = (low: number, high: number, from: number, to: number) => Math.max(0, low - to, from - high);
const reach = (low: number, high: number, from: number, to: number) => Math.max(high - from, to - low);

/** The weighted kernels' sum, in the plane in which they are round. */
export class KernelSum {
  /** After `at`: the first `count` are the kernels that mattered, and their weighted values. */
  readonly found: Uint32Array;
  readonly terms: Float64Array;
  count = 0;
  private sum = 0;
  private threshold = 0;
  private sumAtThreshold = 0;
  private readonly totals: Float64Array;
  private readonly logTotals: Float64Array;

  constructor(
    private readonly tree: KernelTree,
    private readonly heights: Float64Array,
  ) {
    this.found = new Uint32Array(heights.length);
    this.terms = new Float64Array(heights.length);
    this.totals = tree.totals(heights);
    this.logTotals = this.totals.map(Math.log);
  }

  /** Adds the kernels to `base`. */
  at(x: number, y: number, t: number, base = 0): number {
    this.count = 0;
    this.sum = this.sumAtThreshold = base;
    this.threshold = thresholdFor(base);
    this.add(this.tree.root, x, y, t);
    return this.sum;
  }

  private add(node: KernelNode, x: number, y: number, t: number): void {
    if (!node.children) return this.addLeaf(node, x, y, t);
    const left = node.children[0];
    const right = node.children[1];
    const leftBound = this.logBound(left, x, y, t);
    const rightBound = this.logBound(right, x, y, t);
    const leftFirst = leftBound > rightBound;
    if (Math.max(leftBound, rightBound) > this.threshold) this.add(leftFirst ? left : right, x, y, t);
    if (Math.min(leftBound, rightBound) > this.threshold) this.add(leftFirst ? right : left, x, y, t);
  }

  private logBound(node: KernelNode, x: number, y: number, t: number): number {
    const dx = x < node.x0 ? node.x0 - x : x > node.x1 ? x - node.x1 : 0;
    const dy = y < node.y0 ? node.y0 - y : y > node.y1 ? y - node.y1 : 0;
    const dt = t < node.t0 ? node.t0 - t : t > node.t1 ? t - node.t1 : 0;
    return this.logTotals[node.id] - node.a0 * (dx * dx + dy * dy) - node.b0 * dt * dt;
  }

  private addLeaf({ id, from, to }: KernelNode, x: number, y: number, t: number): void {
    const { order, packed } = this.tree;
    const { heights, found, terms } = this;
    const cutoff = this.logTotals[id] - this.threshold;
    let { sum, count } = this;
    for (let k = from, at = 5 * from; k < to; k++, at += 5) {
      const dx = x - packed[at];
      const dy = y - packed[at + 1];
      const dt = t - packed[at + 2];
      const exponent = packed[at + 3] * (dx * dx + dy * dy) + packed[at + 4] * dt * dt;
      found[count] = order[k];
      sum += terms[count] = heights[order[k]] * decay(exponent);
      // Without a branch, which would often be mispredicted.
      count += +(exponent <= cutoff);
    }
    this.sum = sum;
    this.count = count;
    // A logarithm for every leaf would cost more than a threshold that lags a little.
    if (this.sum > 2 * this.sumAtThreshold) this.threshold = thresholdFor((this.sumAtThreshold = this.sum));
  }

  /** Bounds over a box and a period. A node that is small beside the box counts as one kernel. */
  range({ x0, y0, x1, y1 }: Box, { start, end }: Period): [low: number, high: number] {
    const { order, a, b, kernels } = this.tree;
    const boxSize = (x1 - x0) ** 2 + (y1 - y0) ** 2;
    const nearest = (n: KernelNode) =>
      n.a0 * (gap(n.x0, n.x1, x0, x1) ** 2 + gap(n.y0, n.y1, y0, y1) ** 2) + n.b0 * gap(n.t0, n.t1, start, end) ** 2;
    const farthest = (n: KernelNode) =>
      n.a1 * (reach(n.x0, n.x1, x0, x1) ** 2 + reach(n.y0, n.y1, y0, y1) ** 2) +
      n.b1 * reach(n.t0, n.t1, start, end) ** 2;
    const isSmall = (n: KernelNode) =>
      n.a1 <= 1.1 * n.a0 &&
      n.b1 <= 1.1 * n.b0 &&
      n.a1 * ((n.x1 - n.x0) ** 2 + (n.y1 - n.y0) ** 2) + n.b1 * (n.t1 - n.t0) ** 2 <=
        Math.min(1, n.a1 * boxSize + n.b1 * (end - start) ** 2) / 4;

    let low = 0;
    let high = 0;
    const addKernel = (j: number) => {
      const x = kernels.x[j];
      const y = kernels.y[j];
      const t = kernels.t[j];
      const near = a[j] * (gap(x, x, x0, x1) ** 2 + gap(y, y, y0, y1) ** 2) + b[j] * gap(t, t, start, end) ** 2;
      const far = a[j] * (reach(x, x, x0, x1) ** 2 + reach(y, y, y0, y1) ** 2) + b[j] * reach(t, t, start, end) ** 2;
      high += this.heights[j] * Math.exp(-near);
      low += this.heights[j] * Math.exp(-far);
    };
    const visit = (node: KernelNode) => {
      const most = this.totals[node.id] * Math.exp(-nearest(node));
      if (most <= NEGLIGIBLE_IN_BOUNDS * high || isSmall(node)) {
        high += most;
        low += this.totals[node.id] * Math.exp(-farthest(node));
      } else if (node.children) {
        const first = Number(nearest(node.children[1]) < nearest(node.children[0]));
        visit(node.children[first]);
        visit(node.children[1 - first]);
      } else {
        for (let k = node.from; k < node.to; k++) addKernel(order[k]);
      }
    };
    visit(this.tree.root);
    // Wider by more than the error of `at`.
    return [low * (1 - 1e-7), high * (1 + 1e-7)];
  }
}
