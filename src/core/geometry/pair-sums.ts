import { boxDiagonal } from "./box";
import { cumulativeSums } from "../numerics/statistics";
import { IsotropicCorrection } from "./isotropic-correction";
import { EITHER, LATER, NeighbourGrid } from "./neighbour-grid";
import { TranslationCorrection } from "./translation-correction";
import type { Points, Region } from "./types";

export const EDGE_CORRECTIONS = ["isotropic", "translation", "none"] as const;
export type EdgeCorrection = (typeof EDGE_CORRECTIONS)[number];

/** A distance that equals a radius as typed is within it, whichever way the subtraction rounded. */
export const DISTANCE_SLACK = 1 + 1e-9;

const SLOTS = 4096;

/** The ordered pair (i, j) counts from[i]·to[j] times. */
export interface PairWeights {
  readonly from: Float64Array;
  readonly to: Float64Array;
}

/** Sums of Σ_{i≠j} eᵢⱼ·1(dᵢⱼ ≤ r) at ascending radii. Set up once, and then used for many patterns. */
export class PairSums {
  private readonly reach: number;
  /** Squared radii, then a sentinel. */
  private readonly limits: Float64Array;
  /** The first bin that each equal slice of squared distances can fall in. */
  private readonly firstBins = new Int32Array(SLOTS + 1);
  private readonly slotsPerSquare: number;
  private readonly isotropic: IsotropicCorrection | undefined;
  private readonly translation: TranslationCorrection | undefined;

  constructor(region: Region, radii: Float64Array, correction: EdgeCorrection) {
    const diagonal = boxDiagonal(region.bounds);
    this.reach = Math.min(2 * diagonal, Math.max(1e-12 * diagonal, radii[radii.length - 1] * DISTANCE_SLACK));
    this.limits = Float64Array.from([...radii, Infinity], (r) => (r * DISTANCE_SLACK) ** 2);
    this.slotsPerSquare = SLOTS / (this.reach * this.reach);
    for (let slot = 1, bin = 0; slot <= SLOTS; slot++) {
      while (this.limits[bin] * this.slotsPerSquare < slot) bin++;
      this.firstBins[slot] = bin;
    }
    this.isotropic = correction === "isotropic" ? new IsotropicCorrection(region, this.reach) : undefined;
    this.translation = correction === "translation" ? new TranslationCorrection(region, this.reach) : undefined;
  }

  of(points: Pick<Points, "x" | "y">, weights?: PairWeights): Float64Array {
    const grid = new NeighbourGrid(points.x, points.y, this.reach);
    const inGridOrder = (values: Float64Array) => Float64Array.from(grid.order, (index) => values[index]);
    const ordered = weights && { from: inGridOrder(weights.from), to: inGridOrder(weights.to) };
    const bins = new Float64Array(this.limits.length);
    const amounts = new Float64Array(points.x.length).fill(2);
    for (let point = 0; point < amounts.length; point++) this.addLaterPairs(grid, point, ordered, amounts, bins);
    for (let point = 0; point < amounts.length; point++) this.addIsotropicExcess(grid, point, ordered, amounts, bins);
    return cumulativeSums(bins.subarray(0, -1));
  }

  /** Both orders of each pair at once. Without weights or translation, `amounts` stays all twos. */
  private addLaterPairs(
    grid: NeighbourGrid,
    point: number,
    weights: PairWeights | undefined,
    amounts: Float64Array,
    bins: Float64Array,
  ): void {
    const { x, y, found } = grid;
    const count = grid.find(point, LATER);
    if (weights) {
      const { from, to } = weights;
      for (let i = 0; i < count; i++) amounts[i] = from[point] * to[found[i]] + to[point] * from[found[i]];
    }
    if (this.translation) {
      for (let i = 0; i < count; i++) {
        const edgeWeight = this.translation.weight(x[found[i]] - x[point], y[found[i]] - y[point]);
        amounts[i] = (weights ? amounts[i] : 2) * edgeWeight;
      }
    }
    this.addToBins(grid.squares, amounts, count, bins);
  }

  /** e − 1, which is zero unless the circle crosses the boundary. */
  private addIsotropicExcess(
    grid: NeighbourGrid,
    point: number,
    weights: PairWeights | undefined,
    amounts: Float64Array,
    bins: Float64Array,
  ): void {
    if (!this.isotropic) return;
    const clear = this.isotropic.edges.distance(grid.x[point], grid.y[point]);
    if (clear === Infinity) return;
    const count = grid.find(point, EITHER, clear * clear);
    this.isotropic.excess(grid.x[point], grid.y[point], grid, count, amounts);
    if (weights) for (let i = 0; i < count; i++) amounts[i] *= weights.from[point] * weights.to[grid.found[i]];
    this.addToBins(grid.squares, amounts, count, bins);
  }

  private addToBins(squares: Float64Array, amounts: Float64Array, count: number, bins: Float64Array): void {
    const { firstBins, limits, slotsPerSquare } = this;
    for (let i = 0; i < count; i++) {
      let bin = firstBins[(squares[i] * slotsPerSquare) | 0];
      while (squares[i] > limits[bin]) bin++;
      bins[bin] += amounts[i];
    }
  }
}
