import { turnLongitude, turnsToGather, turnsToward } from "./decimal";
import { shapeBounds } from "./shape";
import type { Ring } from "./types";
import type { Polygon } from "./union";

function turnRing(ring: Ring, turns: number): Ring {
  return Array.from(ring, (value, i) => (i % 2 ? value : turnLongitude(value, turns)));
}

/** Takes each edge the short way round, unless the ring would then not close or an edge spans the whole globe. */
function unwrapRing(ring: Ring): Ring {
  const unwrapped = Array.from(ring);
  let turns = 0;
  for (let i = 2; i <= ring.length; i += 2) {
    const step = ring[i % ring.length] - ring[i - 2];
    if (Math.abs(step) !== 360) turns += turnsToward(step, 0);
    if (i < ring.length) unwrapped[i] = turnLongitude(ring[i], turns);
  }
  if (turns !== 0) return ring;
  return shapeBounds([unwrapped]).x0 < -180 && shapeBounds([ring]).x0 >= -180 ? turnRing(unwrapped, 1) : unwrapped;
}

function middleLongitude(ring: Ring): number {
  const { x0, x1 } = shapeBounds([ring]);
  return (x0 + x1) / 2;
}

/** Makes longitudes continuous across the date line, within each polygon and between them; near `centre` if given. */
export function gatherPolygons(polygons: readonly Polygon[], centre?: number): Polygon[] {
  const unwrapped = polygons.map((polygon) => polygon.map(unwrapRing));
  const turns =
    centre === undefined
      ? turnsToGather(unwrapped.map(([outer]) => shapeBounds([outer])))
      : unwrapped.map(([outer]) => turnsToward(middleLongitude(outer), centre));
  return unwrapped.map((polygon, i) => {
    const middle = middleLongitude(polygon[0]) + 360 * turns[i];
    return polygon.map((ring) => turnRing(ring, turnsToward(middleLongitude(ring), middle)));
  });
}
