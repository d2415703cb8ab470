import assert from "node:assert/strict";
import { clipToBox, clipToConvex } from "../../../src/core/geometry/clip";
import { membership } from "../../../src/core/geometry/membership";
import { zonePartition } from "../../../src/core/geometry/zone-partition";
import { boxShape, ringArea, shapeArea, shapeCentroid } from "../../../src/core/geometry/shape";
import { unionOf } from "../../../src/core/geometry/union";
import { assertClose } from "../../support/close";
import { forRandom, starRing, U_SHAPE, winding } from "./support";

const box = (x0, y0, x1, y1) => boxShape({ x0, y0, x1, y1 });

function forPoints(random, low, high, check) {
  for (let i = 0; i < 60; i++) check(random.between(low, high), random.between(low, high));
}

describe("clipping", () => {
  it("keeps exactly the points in both shapes", () => {
    forRandom(100, (random) => {
      const shape = [starRing(random)];
      const triangle = [-1, random.between(-1, 0), 1, random.between(-1, 0), random.between(-1, 1), 1];
      const clipped = clipToConvex(shape, triangle);
      forPoints(random, -1, 1, (x, y) =>
        assert.equal(winding(clipped, x, y), winding(shape, x, y) * winding([triangle], x, y)),
      );
    });
  });

  it("gives separate pieces no bridge", () => {
    assert.deepEqual(clipToBox(U_SHAPE, { x0: -1, y0: 2, x1: 4, y1: 4 }).map(ringArea), [1, 1]);
    assert.deepEqual(clipToBox(U_SHAPE, { x0: 0, y0: 1, x1: 3, y1: 3 }).map(ringArea), [2, 2]);
    assert.deepEqual(clipToBox(U_SHAPE, { x0: 1, y0: 1, x1: 2, y1: 3 }), []);
  });

  it("opens a hole that the cut passes through", () => {
    const frame = [...box(0, 0, 4, 4), [1, 1, 1, 3, 3, 3, 3, 1]];
    assert.deepEqual(clipToBox(frame, { x0: 0, y0: 0, x1: 2, y1: 4 }).map(ringArea), [6]);
  });
});

describe("membership", () => {
  it("keeps to the winding number once it answers from a grid", () => {
    forRandom(3, (random) => {
      const shape = [starRing(random, [0, 0], 2)];
      const contains = membership(shape);
      for (let i = 0; i < 80_000; i++) {
        const [x, y] = [random.between(-2, 2), random.between(-2, 2)];
        assert.equal(contains(x, y), winding(shape, x, y) === 1);
      }
    });
  });

  it("agrees with the winding number", () => {
    forRandom(50, (random) => {
      const shape = [starRing(random)];
      const contains = membership(shape);
      forPoints(random, -1.1, 1.1, (x, y) => assert.equal(contains(x, y), winding(shape, x, y) === 1));
    });
  });

  it("includes decimals typed on a slanted edge, and nothing beyond", () => {
    const contains = membership([[134.1, 31.9, 137.1, 32.9, 134.1, 35]]);
    for (let step = 0; step <= 100; step++) {
      const [x, y] = [(13410 + 3 * step) / 100, (3190 + step) / 100];
      assert.ok(contains(x, y));
      assert.ok(!contains(x, y - 1e-9));
    }
  });
});

describe("the union of polygons", () => {
  it("covers what any polygon covers, once", () => {
    forRandom(100, (random) => {
      const polygons = [0, 1, 2].map(() => {
        const centre = [random.uniform(), random.uniform()];
        return [starRing(random, centre), starRing(random, centre, 0.4)];
      });
      const { shape } = unionOf(polygons);
      forPoints(random, -1, 2, (x, y) => {
        const covered = polygons.some(([outer, hole]) => winding([outer], x, y) && !winding([hole], x, y));
        assert.equal(winding(shape, x, y), Number(covered));
      });
    });
  });

  it("handles boxes and triangles that share edges and corners", () => {
    forRandom(200, (random) => {
      const polygons = [0, 1, 2, 3, 4].map(() => {
        const [x, y, size] = [random.index(4), random.index(4), 1 + random.index(3)];
        const ring = box(x, y, x + size, y + size)[0].map((value) => (value + 1171) / 10);
        return [random.index(2) ? ring : ring.toSpliced(2 * random.index(4), 2)];
      });
      const { shape } = unionOf(polygons);
      forPoints(random, 117.1, 117.7, (x, y) =>
        assert.equal(winding(shape, x, y), Number(polygons.some((polygon) => winding(polygon, x, y)))),
      );
    });
  });

  it("removes a shared border, a repeated vertex and a clockwise winding", () => {
    const { shape } = unionOf([box(0, 0, 1, 1), [[1, 0, 1, 1, 2, 1, 2, 0, 1, 0]]]);
    assert.deepEqual([shape.length, shape[0].length, shapeArea(shape)], [1, 8, 2]);
  });

  it("finds where a polygon crosses itself", () => {
    assert.deepEqual(unionOf([[[0, 0, 2, 2, 2, 0, 0, 2]]]), { kind: "selfCrossing", at: [1, 1] });
  });
});

describe("a zone's partition", () => {
  it("splits a shape into the parts in and out of the zone", () => {
    forRandom(100, (random) => {
      const [zone, shape] = [[starRing(random)], [starRing(random, [0.3, 0])]];
      const parts = zonePartition([zone]).split(shape);
      const [inner, outer] = [0, -1].map((cell) => parts.flatMap((part) => (part.cell === cell ? part.shape : [])));
      forPoints(random, -1, 1.3, (x, y) => {
        assert.equal(winding(inner, x, y), winding(shape, x, y) * winding(zone, x, y));
        assert.equal(winding(outer, x, y), winding(shape, x, y) * (1 - winding(zone, x, y)));
      });
    });
  });
});

describe("the centroid", () => {
  it("weighs by area", () => {
    const [x, y] = shapeCentroid(U_SHAPE);
    assertClose(x, 1.5, 0, 1e-15);
    assertClose(y, (9 * 1.5 - 2 * 2) / 7, 0, 1e-15);
  });
});
