import type { Box, Ring, Shape } from "./types";

/** Positive for an anticlockwise ring. Works from the first vertex, so that large offsets lose no digits. */
export function ringArea(ring: Ring): number {
  let twice = 0;
  for (let i = 2; i + 3 < ring.length; i += 2) {
    twice += (ring[i] - ring[0]) * (ring[i + 3] - ring[1]) - (ring[i + 2] - ring[0]) * (ring[i + 1] - ring[1]);
  }
  return twice / 2;
}

export function shapeArea(shape: Shape): number {
  let area = 0;
  for (const ring of shape) area += ringArea(ring);
  return area;
}

export function shapeBounds(shape: Shape): Box {
  let x0 = Infinity;
  let y0 = Infinity;
  let x1 = -Infinity;
  let y1 = -Infinity;
  for (const ring of shape) {
    for (let i = 0; i < ring.length; i += 2) {
      x0 = Math.min(x0, ring[i]);
      x1 = Math.max(x1, ring[i]);
      y0 = Math.min(y0, ring[i + 1]);
      y1 = Math.max(y1, ring[i + 1]);
    }
  }
  return { x0, y0, x1, y1 };
}

export function boxShape({ x0, y0, x1, y1 }: Box): Shape {
  return [[x0, y0, x1, y0, x1, y1, x0, y1]];
}

export function forEachEdge(shape: Shape, visit: (ax: number, ay: number, bx: number, by: number) => void): void {
  for (const ring of shape) {
    for (let a = ring.length - 2, b = 0; b < ring.length; a = b, b += 2) {
      visit(ring[a], ring[a + 1], ring[b], ring[b + 1]);
    }
  }
}

/** The centre of area. */
export function shapeCentroid(shape: Shape): [x: number, y: number] {
  const { x0, y0, x1, y1 } = shapeBounds(shape);
  const [cx, cy] = [(x0 + x1) / 2, (y0 + y1) / 2];
  let [twiceArea, xMoment, yMoment] = [0, 0, 0];
  forEachEdge(shape, (ax, ay, bx, by) => {
    const cross = (ax - cx) * (by - cy) - (bx - cx) * (ay - cy);
    twiceArea += cross;
    xMoment += (ax - cx + (bx - cx)) * cross;
    yMoment += (ay - cy + (by - cy)) * cross;
  });
  return twiceArea === 0 ? [cx, cy] : [cx + xMoment / (3 * twiceArea), cy + yMoment / (3 * twiceArea)];
}
