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
  return (x, y) => {
    if (!(x >= x0 - slack && x <= x1 + slack && y >= y0 - slack && y <= y1 + slack)) return false;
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
}
