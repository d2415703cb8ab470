import assert from "node:assert/strict";
import { clipToConvex } from "../../../src/core/geometry/clip";
import { pairsInSpaceAndTime, pairsInTime } from "../../../src/core/geometry/close-pairs";
import { NearestPoints } from "../../../src/core/geometry/nearest";
import { PairSums } from "../../../src/core/geometry/pair-sums";
import { boxRegion, shapeRegion } from "../../../src/core/geometry/region";
import { NeighbourGrid } from "../../../src/core/geometry/neighbour-grid";
import { countInRings } from "../../../src/core/geometry/ring-counts";
import { RingSums } from "../../../src/core/geometry/ring-sums";
import { uniformPoints } from "../../../src/core/geometry/sample";
import { forEachEdge, shapeArea } from "../../../src/core/geometry/shape";
import { evenlySpaced } from "../../../src/core/numerics/statistics";
import { assertClose } from "../../support/close";
import { forRandom, starRing, U_SHAPE, winding } from "./support";

const HOLE = [-0.05, -0.05, -0.05, 0.05, 0.05, 0.05, 0.05, -0.05];
const windowOf = (region) => ({ region, start: 0, end: 1, hasSpace: true, hasTime: true });
const pointsOf = (...pairs) => ({ x: Float64Array.from(pairs, ([x]) => x), y: Float64Array.from(pairs, ([, y]) => y) });

/** Cuts the circle wherever it meets an edge's line, and tests the middle of each arc. */
function shareInside(shape, x, y, radius) {
  const cuts = [0, 2 * Math.PI];
  forEachEdge(shape, (ax, ay, bx, by) => {
    const normal = Math.atan2(by - ay, bx - ax) + Math.PI / 2;
    const spread = Math.acos(((ax - x) * Math.cos(normal) + (ay - y) * Math.sin(normal)) / radius);
    if (spread >= 0) cuts.push(...[normal - spread, normal + spread].map((cut) => (cut + 2 * Math.PI) % (2 * Math.PI)));
  });
  cuts.sort((a, b) => a - b);
  return cuts.slice(1).reduce((share, cut, i) => {
    const middle = (cut + cuts[i]) / 2;
    const inside = winding(shape, x + radius * Math.cos(middle), y + radius * Math.sin(middle));
    return share + (inside * (cut - cuts[i])) / (2 * Math.PI);
  }, 0);
}

function bruteSums({ x, y }, radii, weight) {
  const sums = radii.map(() => 0);
  for (let i = 0; i < x.length; i++) {
    for (let j = 0; j < x.length; j++) {
      const distance = Math.hypot(x[i] - x[j], y[i] - y[j]);
      if (i === j || distance > radii.at(-1)) continue;
      const amount = weight(i, j, distance);
      radii.forEach((radius, k) => (sums[k] += distance <= radius ? amount : 0));
    }
  }
  return sums;
}

function assertIsotropic(region, points, radii, weights) {
  const expected = bruteSums(points, radii, (i, j, distance) => {
    const edge = distance ? Math.min(100, 1 / shareInside(region.shape, points.x[i], points.y[i], distance)) : 1;
    return edge * (weights ? weights.from[i] * weights.to[j] : 1);
  });
  assertClose(new PairSums(region, radii, "isotropic").of(points, weights), expected, 1e-7);
}

describe("sums over pairs", () => {
  it("match brute force with the isotropic correction, in concave regions with holes", () => {
    forRandom(15, (random) => {
      const region = shapeRegion([starRing(random, [0, 0], 2), HOLE]);
      const points = uniformPoints(windowOf(region), 40, random);
      const radii = Float64Array.from({ length: 5 }, () => 3 * random.uniform() ** 2).sort();
      const [from, to] = [0, 1].map(() => points.x.map(() => random.uniform()));
      assertIsotropic(region, points, radii, random.uniform() < 0.5 ? { from, to } : undefined);
    });
  });

  it("match it in a box whose edges the projection has subdivided", () => {
    const region = boxRegion({ x0: -125, y0: 30, x1: -113, y1: 43 }, "equal_area");
    assert.ok(region.shape[0].length > 100);
    forRandom(2, (random) =>
      assertIsotropic(region, uniformPoints(windowOf(region), 30, random), Float64Array.of(99, 400)),
    );
  });

  it("match it for points on edges, at corners, repeated and just outside", () => {
    const points = pointsOf([0, 0], [1, 1], [1.5, 1], [3, 2], [0.4, 0.3], [0.4, 0.3], [2.5, -1e-6], [2, 3]);
    assertIsotropic(shapeRegion(U_SHAPE), points, Float64Array.of(0, 0.7, 1.3, 2.2));
  });

  it("count a distance that equals the radius as typed", () => {
    const sums = new PairSums(boxRegion({ x0: 0, y0: 0, x1: 1, y1: 1 }), Float64Array.of(0.1), "none");
    assert.deepEqual([...sums.of(pointsOf([0.2, 0.5], [0.3, 0.5], [0.4, 0.5]))], [4]);
    assert.deepEqual([...sums.of(pointsOf())], [0]);
  });

  it("match clipped overlaps with the translation correction", () => {
    const cases = [
      [[0, 0, 3, 0, 3, 2, 0, 2], 1e-12],
      [[0, 0, 3, 0.5, 3.5, 2, 1, 3, -0.5, 1.5], 1e-4],
    ];
    for (const [ring, tolerance] of cases) {
      const region = shapeRegion([ring]);
      const radii = Float64Array.of(0.3, 0.8);
      const sums = new PairSums(region, radii, "translation");
      forRandom(3, (random) => {
        const { x, y } = uniformPoints(windowOf(region), 50, random);
        const expected = bruteSums({ x, y }, radii, (i, j) => {
          const moved = ring.map((value, k) => value + (k % 2 ? y[j] - y[i] : x[j] - x[i]));
          return region.area / shapeArea(clipToConvex([ring], moved));
        });
        assertClose(sums.of({ x, y }), expected, tolerance);
      });
    }
  });

  it("give the translation weight of a concave region in closed form", () => {
    // Moved half a unit each way, the U keeps 0.5 × 2.5 of each arm and 1.5 × 0.5 between them, and a corner of 0.25.
    const sums = new PairSums(shapeRegion(U_SHAPE), Float64Array.of(1), "translation");
    assertClose(sums.of(pointsOf([0.1, 0.1], [0.6, 0.6])), [(2 * 7) / 3.5], 1e-6);
  });

  it("are moved by the short cut for simulations by under 5% of their standard deviation", () => {
    forRandom(4, (random) => {
      const region = shapeRegion([starRing(random, [0, 0], 2), HOLE]);
      const points = uniformPoints(windowOf(region), 1000, random);
      const exact = new PairSums(region, evenlySpaced(0.008, 0.4, 50), "isotropic").of(points);
      // A count of pairs, each taken twice, has a variance of at least twice its mean.
      new RingSums(region, 0.4, 50)
        .of(points)
        .forEach((sum, i) => assertClose(sum, exact[i], 0, 0.05 * Math.sqrt(2 * exact[i])));
    });
  });

  it("count each point's neighbours in rings as brute force does", () => {
    forRandom(10, (random) => {
      const points = uniformPoints(windowOf(shapeRegion(U_SHAPE)), random.index(700), random);
      const [rings, reach] = [1 + random.index(12), random.between(0.02, 1)];
      const grid = new NeighbourGrid(
        points.x.map((x) => x ** 3),
        points.y,
        reach,
      );
      const totals = new Float64Array(rings);
      const found = countInRings(grid, rings, rings / reach, (point, counts) => {
        const expected = new Int32Array(rings);
        grid.x.forEach((x, other) => {
          const ring = Math.floor((Math.hypot(x - grid.x[point], grid.y[other] - grid.y[point]) * rings) / reach);
          if (other !== point && ring < rings) [expected[ring], totals[ring]] = [expected[ring] + 1, totals[ring] + 1];
        });
        assert.deepEqual(counts, expected);
      });
      assert.deepEqual(found, totals);
    });
  });

  it("match brute force in time, and in space and time", () => {
    forRandom(10, (random) => {
      const points = uniformPoints(windowOf(shapeRegion(U_SHAPE)), 80, random);
      const [radii, lags] = [Float64Array.of(0.1, 0.3, 0.7), Float64Array.of(0.01, 0.2)];
      const weights = points.t.map(() => random.uniform());
      const within = (lag) => (i, j) => Number(Math.abs(points.t[i] - points.t[j]) <= lag);
      const joint = [...radii].flatMap((r) => [...lags].map((lag) => bruteSums(points, [r], within(lag))[0] / 2));
      assert.deepEqual([...pairsInSpaceAndTime(points, radii, lags)], joint);
      const inTime = lags.map(
        (lag) => bruteSums(points, [9], (i, j) => weights[i] * weights[j] * within(lag)(i, j))[0],
      );
      assertClose(pairsInTime(points.t, lags, weights), inTime, 1e-12);
    });
  });
});

describe("nearest points", () => {
  it("match brute force among chosen points, with repeats", () => {
    forRandom(20, (random) => {
      const count = 1 + random.index(150);
      const [x, y] = [0, 1].map(() => Float64Array.from({ length: count }, () => random.index(30)));
      const chosen = [...x.keys()].filter(() => random.uniform() < 0.7);
      const index = new NearestPoints(x, y, chosen);
      x.forEach((_, i) => {
        const squares = chosen.filter((j) => j !== i).map((j) => (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2);
        assert.equal(index.distance(x[i], y[i], i), Math.sqrt(Math.min(...squares)));
      });
    });
  });
});
