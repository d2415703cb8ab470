import type { Box } from "./types";

export function boundsOfPoints(x: Float64Array, y: Float64Array): Box {
  let [x0, y0, x1, y1] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let i = 0; i < x.length; i++) {
    if (x[i] < x0) x0 = x[i];
    if (x[i] > x1) x1 = x[i];
    if (y[i] < y0) y0 = y[i];
    if (y[i] > y1) y1 = y[i];
  }
  return { x0, y0, x1, y1 };
}

export function boxDiagonal({ x0, y0, x1, y1 }: Box): number {
  return Math.hypot(x1 - x0, y1 - y0);
}

export function boxArea({ x0, y0, x1, y1 }: Box): number {
  return (x1 - x0) * (y1 - y0);
}

/** Cut across the longer side. */
export function boxHalves(box: Box): Box[] {
  const { x0, y0, x1, y1 } = box;
  const [x, y] = [(x0 + x1) / 2, (y0 + y1) / 2];
  const sides = x1 - x0 > y1 - y0 ? [{ x1: x }, { x0: x }] : [{ y1: y }, { y0: y }];
  return sides.map((side) => ({ ...box, ...side }));
}

export function distanceToBox(x: number, y: number, { x0, y0, x1, y1 }: Box): number {
  return Math.hypot(Math.max(0, x0 - x, x - x1), Math.max(0, y0 - y, y - y1));
}
