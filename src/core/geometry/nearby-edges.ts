import { forEachEdge, shapeBounds } from "./shape";
import type { Box, Shape } from "./types";

const MOST_CELLS_A_SIDE = 128;

/** An edge from (x, y), along the unit vector (ux, uy); the region is on its left. */
export interface UnitEdge {
  readonly x: number;
  readonly y: number;
  readonly ux: number;
  readonly uy: number;
  readonly length: number;
}

export function squareDistanceToEdge(edge: UnitEdge, x: number, y: number): number {
  const along = (x - edge.x) * edge.ux + (y - edge.y) * edge.uy;
  const across = (y - edge.y) * edge.ux - (x - edge.x) * edge.uy;
  const beyond = along < 0 ? along : along > edge.length ? along - edge.length : 0;
  return across * across + beyond * beyond;
}

/** Lists, for each cell of a grid, the edges of a shape that come within `reach` of it. */
export class NearbyEdges {
  readonly all: UnitEdge[] = [];
  private readonly bounds: Box;
  private readonly size: number;
  private readonly columns: number;
  private readonly rows: number;
  private readonly cells: UnitEdge[][];

  constructor(
    shape: Shape,
    private readonly reach: number,
  ) {
    this.bounds = shapeBounds(shape);
    const { x0, y0, x1, y1 } = this.bounds;
    this.size = Math.max(reach / 4, Math.max(x1 - x0, y1 - y0) / MOST_CELLS_A_SIDE);
    this.columns = Math.floor((x1 - x0) / this.size) + 1;
    this.rows = Math.floor((y1 - y0) / this.size) + 1;
    this.cells = Array.from({ length: this.rows * this.columns }, () => []);
    forEachEdge(shape, (ax, ay, bx, by) => this.add(ax, ay, bx, by));
  }

  private add(ax: number, ay: number, bx: number, by: number): void {
    const length = Math.hypot(bx - ax, by - ay);
    if (length === 0) return;
    const edge = { x: ax, y: ay, ux: (bx - ax) / length, uy: (by - ay) / length, length };
    const { bounds, reach, size } = this;
    const lastRow = this.rowOf(Math.max(ay, by) + reach);
    const lastColumn = this.columnOf(Math.max(ax, bx) + reach);
    this.all.push(edge);
    for (let row = this.rowOf(Math.min(ay, by) - reach); row <= lastRow; row++) {
      for (let column = this.columnOf(Math.min(ax, bx) - reach); column <= lastColumn; column++) {
        const square = squareDistanceToEdge(edge, bounds.x0 + (column + 0.5) * size, bounds.y0 + (row + 0.5) * size);
        if (square <= (reach + 0.75 * size) ** 2) this.cells[row * this.columns + column].push(edge);
      }
    }
  }

  private rowOf(y: number): number {
    return Math.max(0, Math.min(this.rows - 1, Math.floor((y - this.bounds.y0) / this.size)));
  }

  private columnOf(x: number): number {
    return Math.max(0, Math.min(this.columns - 1, Math.floor((x - this.bounds.x0) / this.size)));
  }

  /** Every edge within reach of the point, and some others. */
  near(x: number, y: number): readonly UnitEdge[] {
    return this.cells[this.rowOf(y) * this.columns + this.columnOf(x)];
  }

  /** Whether the boundary within reach of a point is one straight line. */
  isStraight(x: number, y: number): boolean {
    const square = this.reach * this.reach;
    let count = 0;
    // An edge that ends within reach has another there.
    for (const edge of this.near(x, y)) count += +(squareDistanceToEdge(edge, x, y) <= square);
    return count === 1;
  }

  /** The distance to the boundary, or Infinity when it is out of reach. */
  distance(x: number, y: number): number {
    let least = Infinity;
    for (const edge of this.near(x, y)) least = Math.min(least, squareDistanceToEdge(edge, x, y));
    return least <= this.reach * this.reach ? Math.sqrt(least) : Infinity;
  }
}
