import { range } from "d3-array";
import assert from "node:assert/strict";
import { boxRegion, shapeRegion, UNIT_SQUARE } from "../../../src/core/geometry/region";
import { uniformPoints } from "../../../src/core/geometry/sample";
import { shapeArea } from "../../../src/core/geometry/shape";
import { tessellate } from "../../../src/core/geometry/voronoi";
import { assertClose } from "../../support/close";
import { forRandom, starRing, U_SHAPE } from "./support";

/** Cells that add up to the region, each with no corner nearer to another point, are the Voronoi cells. */
function checked(points, region = UNIT_SQUARE) {
  const [x, y] = [0, 1].map((axis) => Float64Array.from(points, (point) => point[axis]));
  const tessellation = tessellate(x, y, region);
  const { shapes, cellOfPoint } = tessellation;
  const locations = [...new Set(points.map(String))];
  assert.deepEqual(
    [...cellOfPoint],
    points.map((point) => locations.indexOf(String(point))),
  );
  assertClose(shapeArea(shapes.flat()) / region.area, 1, 0, 1e-9);
  points.forEach((point, i) => {
    for (const ring of shapes[cellOfPoint[i]]) {
      assert.ok(shapeArea([ring]) >= -1e-12 * region.area);
      for (let v = 0; v < ring.length; v += 2) {
        const distance = ([px, py]) => Math.hypot(px - ring[v], py - ring[v + 1]);
        assertClose(distance(point), Math.min(...points.map(distance)), 0, 1e-9 * Math.sqrt(region.area));
      }
    }
  });
  return tessellation;
}

function pointsIn(region, count, random) {
  const { x, y } = uniformPoints({ region, hasSpace: true }, count, random);
  return range(count).map((i) => [x[i], y[i]]);
}

describe("the Voronoi tessellation", () => {
  it("is right for random points in concave regions", () => {
    forRandom(60, (random) => {
      const region = shapeRegion([starRing(random)]);
      checked(pointsIn(region, 1 + random.index(50), random), region);
    });
  });

  it("has no cell for no point, and the region for one", () => {
    assert.deepEqual(tessellate(new Float64Array(), new Float64Array(), UNIT_SQUARE).shapes, []);
    assert.deepEqual([...checked([[1, 1]]).onBoundary], [1]);
  });

  it("copes with collinear, cocircular and repeated points", () => {
    checked(range(30).map((i) => [i / 29, i / 29]));
    checked(range(30).map((i) => [0, (i % 11) / 10]));
    checked(range(60).map((i) => [0.5 + 0.3 * Math.cos((i * Math.PI) / 30), 0.5 + 0.3 * Math.sin((i * Math.PI) / 30)]));
  });

  it("copes with nearly coincident points at every scale", () => {
    forRandom(100, (random) => {
      const gap = 10 ** -random.between(6, 17);
      const near = ([x, y]) => range(4).map(() => [x + gap * random.normal(), y + gap * random.normal()]);
      checked(pointsIn(boxRegion({ x0: 0.01, y0: 0.01, x1: 0.99, y1: 0.99 }), 8, random).flatMap(near));
    });
  });

  it("keeps its digits on a lattice far from the origin, and flags the outer cells", () => {
    const region = boxRegion({ x0: 500000, y0: 4100000, x1: 500050, y1: 4100050 });
    const lattice = range(25).map((i) => [500005 + 10 * (i % 5), 4100005 + 10 * Math.floor(i / 5)]);
    const { shapes, onBoundary } = checked(lattice, region);
    for (const shape of shapes) assertClose(shapeArea(shape), 100, 0, 1e-7);
    assert.equal(onBoundary.join(""), "1111110001100011000111111");
  });

  it("lets a concave region cut a cell into pieces", () => {
    const { shapes } = checked(
      [
        [0.5, 2.9],
        [0.5, 0.5],
      ],
      shapeRegion(U_SHAPE),
    );
    assert.equal(shapes[0].length, 2);
    for (const ring of shapes[0]) assertClose(shapeArea([ring]), 1.3, 0, 1e-12);
  });
});
