import fc from "fast-check";
import { Random } from "../../../src/core/numerics/random";

/** Checks a property for many seeded streams of random numbers. */
export function forRandom(runs, check) {
  fc.assert(
    fc.property(fc.noShrink(fc.nat()), (seed) => void check(new Random(seed))),
    { seed: 1, numRuns: runs },
  );
}

/** A simple anticlockwise ring, usually concave. */
export function starRing(random, [x, y] = [0, 0], radius = 1) {
  const corners = 4 + random.index(12);
  return Array.from({ length: corners }).flatMap((_, i) => {
    const angle = (2 * Math.PI * (i + 0.8 * random.uniform())) / corners;
    const reach = radius * random.between(0.2, 1);
    return [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
  });
}

/** The winding number, by summing angles. */
export function winding(shape, x, y) {
  let angle = 0;
  for (const ring of shape) {
    for (let a = ring.length - 2, b = 0; b < ring.length; a = b, b += 2) {
      const [ax, ay, bx, by] = [ring[a] - x, ring[a + 1] - y, ring[b] - x, ring[b + 1] - y];
      angle += Math.atan2(ax * by - ay * bx, ax * bx + ay * by);
    }
  }
  return Math.round(angle / (2 * Math.PI)) + 0;
}

export const U_SHAPE = [[0, 0, 3, 0, 3, 3, 2, 3, 2, 1, 1, 1, 1, 3, 0, 3]];

export function sphereArea({ x0, y0, x1, y1 }) {
  const radians = (degrees) => (degrees * Math.PI) / 180;
  return 6371.0088 ** 2 * radians(x1 - x0) * (Math.sin(radians(y1)) - Math.sin(radians(y0)));
}
