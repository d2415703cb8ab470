import { forEachEdge, shapeBounds } from "./shape";
import type { Box, Shape } from "./types";

/** A distance that only rounding can explain: a decimal typed on a slanted edge is rarely on it in binary. */
export function roundingSlack({ x0, y0, x1, y1 }: Box): number {
  return 8 * Number.EPSILON * Math.max(Math.abs(x0), Math.abs(x1), Math.abs(y0), Math.abs(y1));
}

export function touchesEdge(x: number, y: number, edge: readonly number[], slack: number): boolean {
  const ax = edge[0];
  const ay = edge[1];
  const dx = edge[2] - ax;
  const dy = edge[3] - ay;
  const share = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy)));
  return (x - ax - share * dx) ** 2 + (y - ay - share * dy) ** 2 <= slack * slack;
}

/** Along each side of the grid that answers for a shape once it has been asked this often. */
const [CELLS, TESTS_WITHOUT_CELLS] = [128, 20_000];

enum Cell {
  unknown,
  nearEdge,
  inside,
  outside,
}

/** Tests points against a shape, boundary included. Edges are filed in horizontal bands, so a test visits few. */
export function membership(shape: Shape): (x: number, y: number) => boolean {
  const bounds = shapeBounds(shape);
  const { x0, y0, x1, y1 } = bounds;
  const slack = roundingSlack(bounds);
  const edges: number[][] = [];
  forEachEdge(shape, (...edge) => edges.push(edge));
  const climb = edges.reduce((sum, edge) => sum + Math.abs(edge[3] - edge[1]), 0);
  const count = Math.ceil((2 * edges.length * (y1 - y0)) / climb) || 1;
  const bandOf = (y: number) => Math.max(0, Math.min(count - 1, Math.floor(((y - y0) / (y1 - y0)) * count) || 0));
  const bands = Array.from({ length: count }, (): number[][] => []);
  for (const edge of edges) {
    const last = bandOf(Math.max(edge[1], edge[3]) + slack);
    for (let band = bandOf(Math.min(edge[1], edge[3]) - slack); band <= last; band++) bands[band].push(edge);
  }
  const byEdges = (x: number, y: number) => {
    const band = bands[bandOf(y)];
    let inside = false;
    for (const edge of band) {
      if (edge[1] > y === edge[3] > y) continue;
      if (x - edge[0] < ((edge[2] - edge[0]) * (y - edge[1])) / (edge[3] - edge[1])) inside = !inside;
    }
    if (inside) return true;
    for (const edge of band) if (touchesEdge(x, y, edge, slack)) return true;
    return false;
  };

  const [perWidth, perHeight] = [x1 - x0, y1 - y0].map((length) => (CELLS - 1) / length || 0);
  const cellOf = (x: number, y: number) => (((y - y0) * perHeight) | 0) * CELLS + (((x - x0) * perWidth) | 0);
  /** A cell that no edge comes near is all in or all out, which its first point decides. */
  function markEdges(): Uint8Array {
    const cells = new Uint8Array(CELLS * CELLS);
    for (const [ax, ay, bx, by] of edges) {
      const steps = Math.ceil(2 * Math.max(Math.abs(bx - ax) * perWidth, Math.abs(by - ay) * perHeight)) || 1;
      for (let step = 0; step <= steps; step++) {
        const cell = cellOf(ax + ((bx - ax) * step) / steps, ay + ((by - ay) * step) / steps);
        for (const row of [-CELLS, 0, CELLS])
          cells.fill(Cell.nearEdge, Math.max(0, cell + row - 1), Math.max(0, cell + row + 2));
      }
    }
    return cells;
  }
  let cells: Uint8Array | undefined;
  let untilCells = slack * Math.max(perWidth, perHeight) < 0.1 ? TESTS_WITHOUT_CELLS : Infinity;
  return (x, y) => {
    if (!(x >= x0 - slack && x <= x1 + slack && y >= y0 - slack && y <= y1 + slack)) return false;
    if (!cells && untilCells-- > 0) return byEdges(x, y);
    const cell = cellOf(x, y);
    const known = (cells ??= markEdges())[cell];
    if (known === Cell.inside || known === Cell.outside) return known === Cell.inside;
    const inside = byEdges(x, y);
    if (known === Cell.unknown) cells[cell] = inside ? Cell.inside : Cell.outside;
    return inside;
  };
}
