import assert from "node:assert/strict";
import { geoAzimuthalEqualArea } from "d3";
import { gatherPolygons } from "../../../src/core/geometry/date-line";
import { longitudeNear } from "../../../src/core/geometry/decimal";
import { pixelsOver } from "../../../src/core/geometry/pixels";
import { createProjection } from "../../../src/core/geometry/projection";
import { boxRegion, shapeRegion } from "../../../src/core/geometry/region";
import { uniformPoints } from "../../../src/core/geometry/sample";
import { shapeArea, shapeBounds } from "../../../src/core/geometry/shape";
import { Random } from "../../../src/core/numerics/random";
import { assertClose } from "../../support/close";
import { forRandom, sphereArea, starRing, U_SHAPE } from "./support";

describe("the equal-area projection", () => {
  it("agrees with d3-geo, and inverts", () => {
    forRandom(100, (random) => {
      const centre = [random.between(-180, 180), random.between(-80, 80)];
      const place = [centre[0] + random.between(-90, 90), random.between(-85, 85)];
      const reference = geoAzimuthalEqualArea().rotate([-centre[0], -centre[1]]).scale(6371.0088).translate([0, 0]);
      const projection = createProjection("equal_area", centre);
      const point = projection.forward(...place);
      point.forEach((value, axis) => assertClose(value, reference.reflectY(true)(place)[axis], 0, 1e-6));
      projection.inverse(...point).forEach((value, axis) => assertClose(value, place[axis], 0, 1e-9));
    });
  });
});

describe("a geographic region", () => {
  const boxes = {
    "a field": { x0: -84.02, y0: 10.42, x1: -84, y1: 10.44 },
    "a country": { x0: 44, y0: 26, x1: 63, y1: 40 },
    "a box on the equator and the date line": { x0: 160, y0: -30, x1: 200, y1: 20 },
    "a polar sector": { x0: 0, y0: 70, x1: 90, y1: 90 },
    "the globe": { x0: -180, y0: -90, x1: 180, y1: 90 },
    "a belt": { x0: -180, y0: -60, x1: 180, y1: 70 },
    "most of the globe": { x0: -179, y0: -80, x1: 179, y1: 80 },
    "a polar cap": { x0: -180, y0: 60, x1: 180, y1: 90 },
  };
  for (const [name, box] of Object.entries(boxes)) {
    it(`has the sphere's area for ${name}`, () => {
      assertClose(boxRegion(box, "equal_area").area / sphereArea(box), 1, 0, 1e-6);
    });
  }

  it("needs few edges", () => {
    assert.ok(boxRegion(boxes["a country"], "equal_area").shape[0].length / 2 < 160);
  });

  it("is a box in flat degrees", () => {
    const region = boxRegion({ x0: 10, y0: 50, x1: 14, y1: 70 }, "flat_degrees");
    assert.ok(region.isBox);
    assertClose(region.area, 40, 0, 1e-12);
  });

  it("reaches across the date line", () => {
    const [polygon] = gatherPolygons([[[-178.3, -22, -178.3, -18, 178, -18, 178, -22]]]);
    assert.deepEqual(shapeBounds(polygon), { x0: 178, y0: -22, x1: 181.7, y1: -18 });
    const region = shapeRegion(polygon, "flat_degrees");
    assert.deepEqual(
      [-178.3, -178.2999, 178, 177.9999, 180, -180, 0].map((lon) => region.containsOnMap(lon, -18)),
      [true, false, true, false, true, true, false],
    );
    assert.equal(longitudeNear(242.7, 0), -117.3);
  });
});

describe("uniform points", () => {
  it("fill a thin region evenly, in time order", () => {
    const region = shapeRegion([[0, 0, 1, 0, 1000, 999, 1000, 1000]]);
    const { t, x, y } = uniformPoints({ region, start: 2, end: 3, hasSpace: true, hasTime: true }, 4000, new Random(1));
    assert.ok(x.every((_, i) => region.contains(x[i], y[i]) && t[i] >= (t[i - 1] ?? 2) && t[i] <= 3));
    assertClose(x.filter((value) => value < 250).length, 1000, 0, 4 * Math.sqrt(750));
  });
});

describe("pixels", () => {
  it("leave out those beyond the region, and go row by row from the south-west", () => {
    const { boxes } = pixelsOver(shapeRegion(U_SHAPE), { columns: 3, rows: 3 });
    assert.equal(boxes.map(({ x0, y0 }) => `${x0}${y0}`).join(" "), "00 10 20 01 21 02 22");
  });

  it("bin on the decimals as typed, with the last row and column closed", () => {
    const region = boxRegion({ x0: -117.4, y0: -0.3, x1: -114.4, y1: 0.4 }, "equal_area");
    for (const layout of [{ size: 0.1 }, { columns: 30, rows: 7 }]) {
      const { pixelAt, shapes } = pixelsOver(region, layout);
      assert.equal(shapes.length, 210);
      for (let column = 0; column <= 30; column++) {
        for (let row = 0; row <= 7; row++) {
          assert.equal(pixelAt((column - 1174) / 10, (row - 3) / 10), 30 * Math.min(row, 6) + Math.min(column, 29));
        }
      }
    }
  });

  it("give a point on an inner boundary to the pixel beside it", () => {
    assert.equal(pixelsOver(shapeRegion(U_SHAPE), { size: 1 }).pixelAt(1, 2.5), 5);
  });

  it("have the sphere's areas", () => {
    const { shapes, boxes } = pixelsOver(boxRegion({ x0: 44, y0: 26, x1: 63, y1: 40 }, "equal_area"), { size: 1 });
    shapes.forEach((shape, i) => assertClose(shapeArea(shape) / sphereArea(boxes[i]), 1, 0, 1e-7));
  });

  it("add up to any region", () => {
    forRandom(30, (random) => {
      const region = shapeRegion([starRing(random, [140, 38], 8)], "equal_area");
      const { shapes } = pixelsOver(region, { size: random.between(0.5, 20) });
      assertClose(shapeArea(shapes.flat()) / region.area, 1, 0, 1e-7);
    });
  });

  it("refuse an absurd grid at once", () => {
    assert.throws(() => pixelsOver(shapeRegion(U_SHAPE), { size: 1e-9 }), /over the limit/);
  });
});
