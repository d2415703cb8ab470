import Flatbush from "flatbush";
import { forEachEdge } from "./shape";
import type { Ring, Shape } from "./types";

export type Edge = readonly [ax: number, ay: number, bx: number, by: number];

export function edgesOf(shape: Shape): Edge[] {
  const edges: Edge[] = [];
  forEachEdge(shape, (...edge) => {
    if (edge[0] !== edge[2] || edge[1] !== edge[3]) edges.push(edge);
  });
  return edges;
}

/** Finds edges by their bounding boxes. There must be at least one. */
export function indexEdges(edges: readonly Edge[]): Flatbush {
  const index = new Flatbush(edges.length);
  for (const [ax, ay, bx, by] of edges) {
    index.add(Math.min(ax, bx), Math.min(ay, by), Math.max(ax, bx), Math.max(ay, by));
  }
  index.finish();
  return index;
}

function ringOfCorners(loop: readonly Edge[]): Ring {
  return loop.flatMap(([ax, ay, bx, by], i) => {
    const [px, py] = loop[(i + loop.length - 1) % loop.length];
    return (ax - px) * (by - ay) === (ay - py) * (bx - ax) ? [] : [ax, ay];
  });
}

/** Joins directed edges into rings, merging those in line. Gives nothing if they do not close. */
export function joinEdges(edges: readonly Edge[]): Shape | undefined {
  const leaving = new Map<string, Edge[]>();
  for (const edge of edges) {
    const start = `${edge[0]} ${edge[1]}`;
    leaving.set(start, [...(leaving.get(start) ?? []), edge]);
  }
  const rings: Ring[] = [];
  for (const [start, unused] of leaving) {
    while (unused.length) {
      const loop: Edge[] = [];
      let here = start;
      do {
        const edge = leaving.get(here)?.pop();
        if (!edge) return undefined;
        loop.push(edge);
        here = `${edge[2]} ${edge[3]}`;
      } while (here !== start);
      rings.push(ringOfCorners(loop));
    }
  }
  return rings.filter((ring) => ring.length >= 6);
}
