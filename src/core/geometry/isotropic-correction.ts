// Ripley's isotropic edge correction (Ripley 1977, Journal of the Royal Statistical Society B 39, 172).
import { type UnitEdge, NearbyEdges, squareDistanceToEdge } from "./nearby-edges";
import type { Neighbours } from "./neighbour-grid";
import type { Region } from "./types";

/** A circle that barely meets the region would otherwise outweigh every other pair. spatstat has the same cap. */
export const LARGEST_EDGE_WEIGHT = 100;

const TURN = 2 * Math.PI;
const RINGS = 32;
const EDGES_WORTH_SORTING = 5;

/** Of a number from 0 to 1, to 7e-5 (Abramowitz and Stegun 1964, Handbook of Mathematical Functions, 4.4.45). */
export const quickAcos = (x: number) =>
  Math.sqrt(Math.abs(1 - x)) * (1.5707288 + x * (-0.2121144 + x * (0.074261 - 0.0187293 * x)));

/**
 * Ripley's correction: one over the share of a circle that lies in the region.
 *
 * The region is the signed sum of the triangles from the circle's centre to each edge. A triangle holds the whole of
 * its angle of the circle, except where its edge passes inside the circle; so only nearby edges matter. Where those are
 * many, the circles are sorted into rings, and each edge works only on the rings that it crosses.
 */
export class IsotropicCorrection {
  readonly edges: NearbyEdges;
  private readonly ringStarts = new Int32Array(RINGS + 2);
  /** The angle lost to edges that lie wholly inside each ring and outside the one before. */
  private readonly lostFromRing = new Float64Array(RINGS + 2);
  private spareFound = new Int32Array(0);

  constructor(
    private readonly region: Region,
    private readonly reach: number,
    private readonly angles: "exact" | "quick" = "exact",
  ) {
    this.edges = new NearbyEdges(region.shape, reach);
  }

  /**
   * Writes e − 1 for the circles round (x, y) through `count` neighbours, none of them at (x, y) or out of reach. It may
   * reorder the neighbours.
   */
  excess(x: number, y: number, neighbours: Neighbours, count: number, excess: Float64Array): void {
    const { ringStarts, lostFromRing } = this;
    const edges = this.edges.near(x, y);
    const lastRing = edges.length < EDGES_WORTH_SORTING ? 0 : RINGS;
    const ringsPerSquare = lastRing / (this.reach * this.reach);
    for (let ring = 0; ring <= lastRing; ring++) ringStarts[ring] = lostFromRing[ring] = 0;
    if (lastRing > 0) this.sortIntoRings(neighbours, count, ringsPerSquare, excess);
    ringStarts[lastRing + 1] = count;
    const lost = excess;
    for (let i = 0; i < count; i++) lost[i] = 0;
    for (const edge of edges) this.loseTo(edge, x, y, neighbours.squares, ringsPerSquare, lost);
    let angle = this.angleAround(x, y);
    for (let ring = 0; ring <= lastRing; ring++) {
      angle -= lostFromRing[ring];
      for (let i = ringStarts[ring], end = ringStarts[ring + 1]; i < end; i++) {
        const inside = angle - lost[i];
        excess[i] = (inside > TURN / LARGEST_EDGE_WEIGHT ? TURN / inside : LARGEST_EDGE_WEIGHT) - 1;
      }
    }
  }

  private sortIntoRings({ found, squares }: Neighbours, count: number, ringsPerSquare: number, spare: Float64Array) {
    if (this.spareFound.length < count) this.spareFound = new Int32Array(2 * count);
    const { ringStarts, spareFound } = this;
    for (let i = 0; i < count; i++) {
      spare[i] = squares[i];
      spareFound[i] = found[i];
      ringStarts[(squares[i] * ringsPerSquare) | 0]++;
    }
    for (let ring = 1; ring <= RINGS; ring++) ringStarts[ring] += ringStarts[ring - 1];
    for (let i = 0; i < count; i++) {
      const place = --ringStarts[(spare[i] * ringsPerSquare) | 0];
      squares[place] = spare[i];
      found[place] = spareFound[i];
    }
  }

  private loseTo(
    edge: UnitEdge,
    x: number,
    y: number,
    squares: Float64Array,
    ringsPerSquare: number,
    lost: Float64Array,
  ) {
    const nearest = squareDistanceToEdge(edge, x, y);
    const across = (y - edge.y) * edge.ux - (x - edge.x) * edge.uy;
    const reachSquare = this.reach * this.reach;
    if (nearest >= reachSquare || across === 0) return;
    const sign = across > 0 ? 1 : -1;
    const height = sign * across;
    // The edge's ends, along it from the foot of the perpendicular, and as angles from the perpendicular.
    const start = (edge.x - x) * edge.ux + (edge.y - y) * edge.uy;
    const end = start + edge.length;
    const startAngle = start < -this.reach ? -Math.PI : Math.atan2(start, height);
    const endAngle = end > this.reach ? Math.PI : Math.atan2(end, height);
    const farthest = height * height + Math.max(start * start, end * end);
    const lastRing = (Math.min(farthest, reachSquare) * ringsPerSquare) | 0;
    this.lostFromRing[lastRing + 1] += sign * (endAngle - startAngle);
    const { ringStarts } = this;
    const isQuick = this.angles === "quick";
    for (let i = ringStarts[(nearest * ringsPerSquare) | 0], stop = ringStarts[lastRing + 1]; i < stop; i++) {
      if (squares[i] <= nearest) continue;
      const cosine = height / Math.sqrt(squares[i]);
      const half = isQuick ? quickAcos(cosine) : Math.acos(cosine);
      const arc = (half < endAngle ? half : endAngle) - (-half > startAngle ? -half : startAngle);
      if (arc > 0) lost[i] += sign * arc;
    }
  }

  /** The sum of all the triangles' angles: a whole turn inside the region, less on its boundary. */
  private angleAround(x: number, y: number): number {
    const { x0, y0, x1, y1 } = this.region.bounds;
    const rounding = 1e-12 * Math.max(-x0, -y0, x1, y1);
    if (this.edges.distance(x, y) > rounding && this.region.contains(x, y)) return TURN;
    let angle = 0;
    for (const edge of this.edges.all) {
      const across = (y - edge.y) * edge.ux - (x - edge.x) * edge.uy;
      const start = (edge.x - x) * edge.ux + (edge.y - y) * edge.uy;
      const height = Math.abs(across);
      angle += Math.sign(across) * (Math.atan2(start + edge.length, height) - Math.atan2(start, height));
    }
    return angle;
  }
}
