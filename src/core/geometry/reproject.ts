import { forEachEdge, shapeBounds } from "./shape";
import type { Projection, Ring, Shape } from "./types";

type Transform = (a: number, b: number) => [number, number];

/** A shape of the plane that remembers its exact outline in lon/lat, where grids can cut it without slivers. */
type Projected = Shape & { readonly onMap: Shape };

/** The farthest that the polyline standing for a bent edge strays from it, as a share of the shape's size. */
export const OUTLINE_TOLERANCE = 1e-5;

/** Edges that bend less than this share of their length are left straight. */
const STRAIGHT = 1e-8;
const MAX_ARCS = 2000;

/** How far `middle` lies to the right of the chord. */
function sagitta([ax, ay]: number[], [mx, my]: number[], [bx, by]: number[]): number {
  const chord = Math.sqrt((bx - ax) ** 2 + (by - ay) ** 2);
  return chord && ((mx - ax) * (by - ay) - (my - ay) * (bx - ax)) / chord;
}

/**
 * Appends an arc as two edges, without its end. A parabola's segment is 4/3 of its inscribed triangle, so the apex
 * goes a third beyond the arc: the area is then right to fourth order, with few edges for integrals to visit.
 */
function appendArc(ring: number[], from: number[], middle: number[], to: number[]): void {
  ring.push(from[0], from[1]);
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];
  const bend = sagitta(from, middle, to) / Math.sqrt(dx * dx + dy * dy);
  if (Math.abs(bend) > STRAIGHT) ring.push(middle[0] + (bend * dy) / 3, middle[1] - (bend * dx) / 3);
}

function appendEdge(ring: number[], along: (share: number) => number[], ends: number[][], tolerance: number): void {
  const [from, to] = ends;
  const middle = along(0.5);
  let depth = Math.abs(sagitta(from, middle, to));
  if (Math.abs(to[0] - from[0]) + Math.abs(to[1] - from[1]) > tolerance / OUTLINE_TOLERANCE / 8) {
    // A long edge may be an S, whose middle lies on its chord.
    const halves = [sagitta(from, along(0.25), middle), sagitta(middle, along(0.75), to)];
    depth = Math.max(depth, 4 * Math.abs(halves[0]), 4 * Math.abs(halves[1]));
  }
  const arcs = Math.min(MAX_ARCS, Math.ceil(Math.sqrt(depth / (3 * tolerance))));
  if (!(arcs > 1)) return appendArc(ring, from, middle, to);
  for (let arc = 0, start = from; arc < arcs; arc++) {
    const end = arc === arcs - 1 ? to : along((arc + 1) / arcs);
    appendArc(ring, start, along((arc + 0.5) / arcs), end);
    start = end;
  }
}

function bendRing(ring: Ring, transform: Transform, tolerance: number): Ring {
  const bent: number[] = [];
  let from = transform(ring[ring.length - 2], ring[ring.length - 1]);
  forEachEdge([ring], (ax, ay, bx, by) => {
    const to = transform(bx, by);
    const along = (share: number) => transform(ax + share * (bx - ax), ay + share * (by - ay));
    // A whole edge at a pole is one point of the plane.
    const collapsed = (end: number[]) => Math.abs(end[0] - from[0]) + Math.abs(end[1] - from[1]) < tolerance * 1e-6;
    if (!collapsed(to) || !collapsed(along(0.5))) appendEdge(bent, along, [from, to], tolerance);
    from = to;
  });
  return bent;
}

/** Moves the vertices alone, which is exact for an affine transform and enough for drawing short edges. */
export function moveVertices(shape: Shape, transform: Transform): Shape {
  return shape.map((ring) => {
    const moved: number[] = [];
    for (let i = 0; i < ring.length; i += 2) moved.push(...transform(ring[i], ring[i + 1]));
    return moved;
  });
}

function sizeAfter(shape: Shape, transform: Transform): number {
  const { x0, y0, x1, y1 } = shapeBounds(shape);
  const [cx, cy] = transform((x0 + x1) / 2, (y0 + y1) / 2);
  const corners = [transform(x0, y0), transform(x1, y1)];
  return Math.SQRT2 * Math.max(...corners.map(([x, y]) => Math.sqrt((x - cx) ** 2 + (y - cy) ** 2)));
}

function bendShape(shape: Shape, transform: Transform, size = sizeAfter(shape, transform)): Shape {
  return shape.map((ring) => bendRing(ring, transform, OUTLINE_TOLERANCE * size));
}

/** From map coordinates to the plane. A part of something larger may give that thing's `size`, to get fewer edges. */
export function shapeToPlane(shape: Shape, projection: Projection | undefined, size?: number): Shape {
  if (!projection) return shape;
  const { name, forward } = projection;
  const rings = name === "equal_area" ? bendShape(shape, forward, size) : moveVertices(shape, forward);
  const projected: Projected = Object.assign(rings, { onMap: shape });
  return projected;
}

/** The map coordinates of a shape that came from them, if it did. */
export function mapOriginal(shape: Shape | Projected): Shape | undefined {
  return "onMap" in shape ? shape.onMap : undefined;
}

export function shapeToMap(shape: Shape, projection: Projection | undefined): Shape {
  if (!projection) return shape;
  const { name, inverse } = projection;
  return mapOriginal(shape) ?? (name === "equal_area" ? bendShape(shape, inverse) : moveVertices(shape, inverse));
}
