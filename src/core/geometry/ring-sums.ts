import { cumulativeSums } from "../numerics/statistics";
import { IsotropicCorrection } from "./isotropic-correction";
import { EARLIER, LATER, NeighbourGrid, type Neighbours } from "./neighbour-grid";
import { DISTANCE_SLACK } from "./pair-sums";
import type { Points, Region } from "./types";

/**
 * The isotropic `PairSums` at up to 128 radii in equal steps to `reach`, for simulations. Pairs are counted exactly, but the
 * neighbours in one ring round a point share the edge weight of its mean radius, which is much quicker and moves a sum
 * by far less than it varies between patterns.
 */
export class RingSums {
  private readonly correction: IsotropicCorrection;
  private readonly circles: Neighbours;
  private readonly ringOf: Uint8Array;
  private readonly excess: Float64Array;
  private readonly meanSquares: Float64Array;

  constructor(
    region: Region,
    private readonly reach: number,
    private readonly rings: number,
  ) {
    this.correction = new IsotropicCorrection(region, reach);
    this.circles = { found: new Int32Array(rings), squares: new Float64Array(rings) };
    this.ringOf = Uint8Array.from({ length: (2 * rings) ** 2 }, (_, square) => Math.sqrt(square));
    this.excess = new Float64Array(rings);
    this.meanSquares = this.excess.map((_, k) => ((reach / rings) * (k + 0.5 + 1 / (12 * k + 6))) ** 2);
  }

  of(points: Pick<Points, "x" | "y">): Float64Array {
    const grid = new NeighbourGrid(points.x, points.y, this.reach * DISTANCE_SLACK);
    const ringsPerDistance = this.rings / (this.reach * DISTANCE_SLACK);
    const sums = new Float64Array(this.rings);
    const counts = new Int32Array(2 * this.rings);
    const { edges } = this.correction;
    const clearances = grid.x.map((x, point) => edges.distance(x, grid.y[point]));
    for (let point = 0; point < clearances.length; point++) {
      if (clearances[point] === Infinity) grid.tally(point, LATER, ringsPerDistance, this.ringOf, counts);
      // Emptied now and then, or a count could overflow.
      if (point % 256 === 0 || point === clearances.length - 1) this.drain(counts, sums);
    }
    for (let point = 0; point < clearances.length; point++) {
      if (clearances[point] === Infinity) continue;
      grid.tally(point, LATER, ringsPerDistance, this.ringOf, counts);
      for (let ring = 0; ring < sums.length; ring++) sums[ring] += 2 * counts[ring];
      grid.tally(point, EARLIER, ringsPerDistance, this.ringOf, counts);
      this.addExcess(grid.x[point], grid.y[point], (clearances[point] * ringsPerDistance) | 0, counts, sums);
      counts.fill(0);
    }
    return cumulativeSums(sums);
  }

  private drain(counts: Int32Array, sums: Float64Array): void {
    for (let ring = 0; ring < sums.length; ring++) sums[ring] += 2 * counts[ring];
    counts.fill(0);
  }

  private addExcess(x: number, y: number, firstRing: number, counts: Int32Array, sums: Float64Array): void {
    const { found, squares } = this.circles;
    const { excess, meanSquares } = this;
    let occupied = 0;
    for (let ring = firstRing; ring < sums.length; ring++) {
      found[occupied] = ring;
      squares[occupied] = meanSquares[ring];
      occupied += +(counts[ring] > 0);
    }
    this.correction.excess(x, y, this.circles, occupied, excess);
    for (let i = 0; i < occupied; i++) sums[found[i]] += counts[found[i]] * excess[i];
  }
}
