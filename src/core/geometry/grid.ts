import { countAtMost } from "../numerics/sorted";
import { type Edge, joinEdges } from "./edges";
import type { Box, Shape } from "./types";

/** Rectangular cells, each [low, high), on the lines of a rectilinear grid. A cell may span several columns and rows. */
export interface Grid {
  readonly xEdges: Float64Array;
  readonly yEdges: Float64Array;
  /** −1 where there is no cell, also beyond the edges. */
  cellAt(column: number, row: number): number;
}

/** The last ascending edge that is at most `value`, or −1. */
export function binOf(edges: Float64Array, value: number): number {
  return countAtMost(edges, value) - 1;
}

export function cellContaining(grid: Grid, a: number, b: number): number {
  return grid.cellAt(binOf(grid.xEdges, a), binOf(grid.yEdges, b));
}

/** The distinct edges of boxes along each axis. */
export function gridLines(boxes: readonly Box[]): Pick<Grid, "xEdges" | "yEdges"> {
  const xs = new Set<number>();
  const ys = new Set<number>();
  for (const { x0, y0, x1, y1 } of boxes) {
    xs.add(x0).add(x1);
    ys.add(y0).add(y1);
  }
  return { xEdges: Float64Array.from(xs).sort(), yEdges: Float64Array.from(ys).sort() };
}

/** Cell i is box i. `onOverlap` hears of boxes that cover the same ground. */
export function gridOfBoxes(
  boxes: readonly Box[],
  { xEdges, yEdges }: Pick<Grid, "xEdges" | "yEdges">,
  onOverlap: (first: Box, second: Box) => void,
): Grid {
  const columns = xEdges.length - 1;
  const rows = yEdges.length - 1;
  const cells = new Int32Array(columns * rows).fill(-1);
  boxes.forEach((box, cell) => {
    const first = binOf(xEdges, box.x0);
    for (let row = binOf(yEdges, box.y0); yEdges[row] < box.y1; row++) {
      for (let column = first; xEdges[column] < box.x1; column++) {
        if (cells[row * columns + column] >= 0) onOverlap(boxes[cells[row * columns + column]], box);
        cells[row * columns + column] = cell;
      }
    }
  });
  const cellAt = (column: number, row: number) =>
    column >= 0 && column < columns && row >= 0 && row < rows ? cells[row * columns + column] : -1;
  return { xEdges, yEdges, cellAt };
}

/** The outline of all the cells together. */
export function gridOutline({ xEdges, yEdges, cellAt }: Grid): Shape {
  const edges: Edge[] = [];
  for (let row = 0; row + 1 < yEdges.length; row++) {
    for (let column = 0; column + 1 < xEdges.length; column++) {
      if (cellAt(column, row) < 0) continue;
      const [x0, y0, x1, y1] = [xEdges[column], yEdges[row], xEdges[column + 1], yEdges[row + 1]];
      if (cellAt(column, row - 1) < 0) edges.push([x0, y0, x1, y0]);
      if (cellAt(column + 1, row) < 0) edges.push([x1, y0, x1, y1]);
      if (cellAt(column, row + 1) < 0) edges.push([x1, y1, x0, y1]);
      if (cellAt(column - 1, row) < 0) edges.push([x0, y1, x0, y0]);
    }
  }
  return joinEdges(edges) ?? [];
}
