import { cumulativeSums } from "../numerics/statistics";
import { IsotropicCorrection, quickAcos } from "./isotropic-correction";
import { NeighbourGrid, type Neighbours } from "./neighbour-grid";
import { DISTANCE_SLACK } from "./pair-sums";
import { countInRings } from "./ring-counts";
import type { Points, Region } from "./types";

/**
 * The isotropic `PairSums` at radii in equal steps to `reach`, for simulations. Pairs are counted exactly, but the
 * neighbours in one ring round a point share the edge weight of its mean radius, which is much quicker and moves a sum
 * by far less than it varies between patterns.
 */
export class RingSums {
  private readonly correction: IsotropicCorrection;
  private readonly circles: Neighbours;
  private readonly excess: Float64Array;
  private readonly meanSquares: Float64Array;
  private readonly inverseRadii: Float64Array;

  constructor(
    private readonly region: Region,
    private readonly reach: number,
    private readonly rings: number,
  ) {
    this.correction = new IsotropicCorrection(region, reach, "quick");
    this.circles = { found: new Int32Array(rings), squares: new Float64Array(rings) };
    this.excess = new Float64Array(rings);
    this.meanSquares = this.excess.map((_, k) => ((reach / rings) * (k + 0.5 + 1 / (12 * k + 6))) ** 2);
    this.inverseRadii = this.meanSquares.map((square) => 1 / Math.sqrt(square));
  }

  of(points: Pick<Points, "x" | "y">): Float64Array {
    const grid = new NeighbourGrid(points.x, points.y, this.reach * DISTANCE_SLACK);
    const ringsPerDistance = this.rings / (this.reach * DISTANCE_SLACK);
    const excesses = new Float64Array(this.rings);
    const { edges } = this.correction;
    const totals = countInRings(grid, this.rings, ringsPerDistance, (point, counts) => {
      const x = grid.x[point];
      const y = grid.y[point];
      const clearance = edges.distance(x, y);
      if (clearance === Infinity) return;
      const firstRing = (clearance * ringsPerDistance) | 0;
      if (edges.isStraight(x, y) && this.region.contains(x, y))
        this.addBesideLine(clearance, firstRing, counts, excesses);
      else this.addExcess(x, y, firstRing, counts, excesses);
    });
    return cumulativeSums(totals.map((total, ring) => total + excesses[ring]));
  }

  private addBesideLine(clearance: number, firstRing: number, counts: Int32Array, sums: Float64Array): void {
    const { inverseRadii } = this;
    for (let ring = firstRing; ring < sums.length; ring++) {
      const half = quickAcos(Math.min(1, clearance * inverseRadii[ring]));
      sums[ring] += (counts[ring] * half) / (Math.PI - half);
    }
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
