// Clipping by one half-plane after another (Sutherland and Hodgman 1974, Communications of the ACM 17, 32), but with
// the pieces of a concave shape kept apart.
import { forEachEdge } from "./shape";
import type { Box, Ring, Shape } from "./types";

/** The side of the line through (x, y) to which the normal (nx, ny) points. */
export interface HalfPlane {
  readonly x: number;
  readonly y: number;
  readonly nx: number;
  readonly ny: number;
}

export const eastOf = (x: number): HalfPlane => ({ x, y: 0, nx: 1, ny: 0 });
export const northOf = (y: number): HalfPlane => ({ x: 0, y, nx: 0, ny: 1 });

export function opposite({ x, y, nx, ny }: HalfPlane): HalfPlane {
  return { x, y, nx: -nx, ny: -ny };
}

export function leftOf(ax: number, ay: number, bx: number, by: number): HalfPlane {
  return { x: ax, y: ay, nx: ay - by, ny: bx - ax };
}

/** Positive inside, in units of the normal's length. */
export function depthIn(side: HalfPlane, x: number, y: number): number {
  return (x - side.x) * side.nx + (y - side.y) * side.ny;
}

/** Appends the point where the edge between two vertices meets the line; exactly on it when it follows an axis. */
function appendCrossing(chain: number[], ring: Ring, inner: number, outer: number, side: HalfPlane): void {
  const innerDepth = depthIn(side, ring[inner], ring[inner + 1]);
  const outerDepth = depthIn(side, ring[outer], ring[outer + 1]);
  // Starting from the nearer end keeps the digits of a small cell cut from a long edge.
  const near = innerDepth < -outerDepth ? inner : outer;
  const share = (near === inner ? innerDepth : outerDepth) / (innerDepth - outerDepth);
  chain.push(
    side.ny === 0 ? side.x : ring[near] + share * (ring[outer] - ring[inner]),
    side.nx === 0 ? side.y : ring[near + 1] + share * (ring[outer + 1] - ring[inner + 1]),
  );
}

/** Appends the stretches of a ring that are inside, each from the line to the line. `outside` is a vertex that is not. */
function appendChains(chains: number[][], ring: Ring, outside: number, side: HalfPlane): void {
  let chain: number[] | undefined;
  for (let step = 0, a = outside; step < ring.length; step += 2) {
    const b = a + 2 === ring.length ? 0 : a + 2;
    if (depthIn(side, ring[b], ring[b + 1]) > 0) {
      if (!chain) appendCrossing((chain = []), ring, b, a, side);
      chain.push(ring[b], ring[b + 1]);
    } else if (chain) {
      appendCrossing(chain, ring, a, b, side);
      chains.push(chain);
      chain = undefined;
    }
    a = b;
  }
}

/**
 * Along the line, the k-th exit leads to the k-th entry, so separate pieces get no bridge. Any pairing has the same
 * signed area, so rounding in the order can do no harm.
 */
function joinChains(chains: number[][], side: HalfPlane): number[][] {
  if (chains.length < 2) return chains;
  const position = (chain: number[], i: number) => (chain[i] - side.x) * side.ny - (chain[i + 1] - side.y) * side.nx;
  const byEntry = chains.toSorted((a, b) => position(a, 0) - position(b, 0));
  const byExit = chains.toSorted((a, b) => position(a, a.length - 2) - position(b, b.length - 2));
  const next = new Map(byExit.map((chain, k) => [chain, byEntry[k]]));
  const rings: number[][] = [];
  for (const first of next.keys()) {
    const parts: number[][] = [];
    for (let chain = next.get(first); chain; chain = chain === first ? undefined : next.get(chain)) parts.push(chain);
    for (const part of parts) next.delete(part);
    // `flat` is far slower, and boxes every number.
    rings.push(parts.length === 1 ? parts[0] : parts[0].concat(...parts.slice(1)));
  }
  return rings;
}

/** Returns the very same shape when nothing is cut off. */
export function clipToHalfPlane(shape: Shape, side: HalfPlane): Shape {
  const whole: Ring[] = [];
  const chains: number[][] = [];
  let cut = false;
  for (const ring of shape) {
    let outside = -1;
    let lowest = Infinity;
    for (let i = 0; i < ring.length; i += 2) {
      const depth = depthIn(side, ring[i], ring[i + 1]);
      if (depth < lowest) {
        lowest = depth;
        outside = i;
      }
    }
    cut ||= lowest < 0;
    if (lowest > 0) whole.push(ring);
    else appendChains(chains, ring, outside, side);
  }
  if (!cut) return shape;
  const joined = joinChains(chains, side);
  return whole.length ? [...joined, ...whole] : joined;
}

/** Undoes a cut: one shape from parts on both sides of a line, without the edges that they share along it. */
export function joinAcross(parts: Shape, side: HalfPlane, slack: number): Shape {
  const reach = slack * Math.hypot(side.nx, side.ny);
  const whole: Ring[] = [];
  const chains: number[][] = [];
  for (const ring of parts) {
    const isOnLine = (i: number) => Math.abs(depthIn(side, ring[i], ring[i + 1])) <= reach;
    let first = 0;
    while (first < ring.length && !isOnLine(first)) first += 2;
    if (first === ring.length) whole.push(ring);
    else {
      for (let step = 2, chain = [ring[first], ring[first + 1]]; step <= ring.length; step += 2) {
        const i = (first + step) % ring.length;
        chain.push(ring[i], ring[i + 1]);
        if (!isOnLine(i)) continue;
        if (chain.length > 4) chains.push(chain);
        chain = [ring[i], ring[i + 1]];
      }
    }
  }
  return [...joinChains(chains, side), ...whole];
}

export function clipToBox(shape: Shape, { x0, y0, x1, y1 }: Box): Shape {
  const sides = [
    { x: x0, y: 0, nx: 1, ny: 0 },
    { x: x1, y: 0, nx: -1, ny: 0 },
    { x: 0, y: y0, nx: 0, ny: 1 },
    { x: 0, y: y1, nx: 0, ny: -1 },
  ];
  return sides.reduce(clipToHalfPlane, shape);
}

/** The convex ring runs anticlockwise. */
export function clipToConvex(shape: Shape, ring: Ring): Shape {
  let rest = shape;
  forEachEdge([ring], (ax, ay, bx, by) => {
    if (ax !== bx || ay !== by) rest = clipToHalfPlane(rest, leftOf(ax, ay, bx, by));
  });
  return rest;
}
