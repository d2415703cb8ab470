import { max, range } from "d3-array";
import { boundsOfPoints } from "./box";

const ROWS_PER_REACH = 3;
const COLUMNS_PER_REACH = 6;

/** Which neighbours of a point, by their numbers. A loop over all points meets each pair once on one side. */
export const LATER = 1;
export const EITHER = 0;
type TimeOrder = typeof LATER | typeof EITHER;

/** What a search found, at the start of each array. */
export interface Neighbours {
  readonly found: Int32Array;
  /** Squared distances. */
  readonly squares: Float64Array;
}

/**
 * Finds the points within `reach` of each point. Points are renumbered by cell, row after row, so that a disc is a few
 * runs of memory.
 */
export class NeighbourGrid implements Neighbours {
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The caller's index of each point. */
  readonly order: Int32Array;
  readonly found: Int32Array;
  readonly squares: Float64Array;
  private readonly starts: Int32Array;
  private readonly runs = new Int32Array(2 * (2 * ROWS_PER_REACH + 3));
  private readonly x0: number;
  private readonly y0: number;
  private readonly perWidth: number;
  private readonly perHeight: number;
  private readonly columns: number;
  private readonly rows: number;

  constructor(
    x: Float64Array,
    y: Float64Array,
    private readonly reach: number,
  ) {
    const n = x.length;
    const { x0, y0, x1, y1 } = n ? boundsOfPoints(x, y) : { x0: 0, y0: 0, x1: 0, y1: 0 };
    const most = 2 * Math.sqrt(n);
    this.x0 = x0;
    this.y0 = y0;
    this.perWidth = 1 / (Math.max(reach / COLUMNS_PER_REACH, (x1 - x0) / most) || 1);
    this.perHeight = 1 / (Math.max(reach / ROWS_PER_REACH, (y1 - y0) / most) || 1);
    this.columns = Math.floor((x1 - x0) * this.perWidth) + 1;
    this.rows = Math.floor((y1 - y0) * this.perHeight) + 1;
    this.starts = new Int32Array(this.rows * this.columns + 1);
    this.x = new Float64Array(n);
    this.y = new Float64Array(n);
    this.order = new Int32Array(n);
    this.found = new Int32Array(n);
    this.squares = new Float64Array(n);
    this.sortByCell(x, y);
  }

  private sortByCell(x: Float64Array, y: Float64Array): void {
    const { starts, found: cells } = this;
    for (let i = 0; i < x.length; i++) starts[(cells[i] = this.rowOf(y[i]) * this.columns + this.columnOf(x[i]))]++;
    for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
    for (let i = x.length - 1; i >= 0; i--) {
      const place = --starts[cells[i]];
      this.x[place] = x[i];
      this.y[place] = y[i];
      this.order[place] = i;
    }
  }

  private rowOf(y: number): number {
    const row = (y - this.y0) * this.perHeight;
    return row <= 0 ? 0 : row >= this.rows ? this.rows - 1 : row | 0;
  }

  private columnOf(x: number): number {
    const column = (x - this.x0) * this.perWidth;
    return column <= 0 ? 0 : column >= this.columns ? this.columns - 1 : column | 0;
  }

  /** No later neighbour of a point has a number that is this much higher. */
  get span(): number {
    const { starts, rows, columns } = this;
    const ahead = (row: number) => starts[Math.min(rows, row + ROWS_PER_REACH + 2) * columns] - starts[row * columns];
    return max(range(rows), ahead) ?? 0;
  }

  /** Lists the starts and ends of runs that hold every neighbour on that side, and returns the list's length. */
  listRuns(point: number, side: TimeOrder, runs: Int32Array = this.runs): number {
    const { starts, reach, columns } = this;
    const px = this.x[point];
    const py = this.y[point];
    const level = (py - this.y0) * this.perHeight;
    const height = 1 / this.perHeight;
    const lastRow = this.rowOf(py + reach);
    let length = 0;
    for (let row = this.rowOf(side === LATER ? py : py - reach); row <= lastRow; row++) {
      const gap = height * (row > level ? row - level : row + 1 < level ? level - row - 1 : 0);
      const halfChord = Math.sqrt(Math.abs(1.000001 * reach * reach - gap * gap));
      runs[length++] = starts[row * columns + this.columnOf(px - halfChord)];
      runs[length++] = starts[row * columns + this.columnOf(px + halfChord) + 1];
    }
    if (side === LATER) runs[0] = point + 1;
    return length;
  }

  /** Finds the neighbours whose squared distance exceeds `innerSquare`, and returns how many there are. */
  find(point: number, side: TimeOrder, innerSquare = -1): number {
    const { x, y, runs, found, squares } = this;
    const px = x[point];
    const py = y[point];
    const outerSquare = this.reach * this.reach;
    let count = 0;
    for (let run = 0, length = this.listRuns(point, side); run < length; run += 2) {
      for (let other = runs[run], end = runs[run + 1]; other < end; other++) {
        const dx = x[other] - px;
        const dy = y[other] - py;
        const square = dx * dx + dy * dy;
        // Always written, and kept only if near: a branch here would often be mispredicted.
        squares[count] = square;
        found[count] = other;
        count += +(square <= outerSquare) & +(square > innerSquare);
      }
    }
    return count;
  }
}
