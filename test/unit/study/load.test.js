import assert from "node:assert/strict";
import { plainHost } from "../../../src/core/host";
import { targetPoints } from "../../../src/core/study/events";
import { assertClose } from "../../support/close";
import { studyFrom } from "../../support/study";
import { sphereArea } from "../geometry/support";

function load(window, catalog, { where = "", files = {} } = {}) {
  const warnings = [];
  const text = `catalog "c.csv" ${where}\nwindow {\n${window.replaceAll("; ", "\n")}\n}`;
  const study = studyFrom(text, { "c.csv": catalog, ...files }, plainHost({ warn: (it) => warnings.push(it) }));
  return { ...study, warnings, targetLines: Array.from(study.events.targets, (event) => study.events.lines[event]) };
}

function assertRefused(window, catalog, line, message, extras) {
  const text = `catalog "c.csv" \nwindow {\n${window.replaceAll("; ", "\n")}\n}`;
  assert.throws(
    () => load(window, catalog, extras),
    ({ problems: [problem] }) => {
      assert.match(problem.message, message);
      assert.equal(text.slice(0, problem.span.start).split("\n").length, line);
      return true;
    },
  );
}

const PLANAR = "t,x,y,m\n5,0.5,0.5,3\n-1,0.5,0.6,4\n2,7,0.5,5\n11,0.1,0.1,6\n5,1,0,7\n3,0.2,0.2,1\n10,0.3,0.3,\n";
const DATED = "time,lon,lat\n2020-01-02T12:00:00,179,-20\n2020-01-03,-179.3,-18\n2020-01-04,170,-20\n";
const UNIT = "x 0 to 1; y 0 to 1";

describe("loading a study", () => {
  it("sorts the history, keeps ties in file order, and accounts for every row", () => {
    const { events, reading, targetLines, warnings } = load(`${UNIT}; time 0 to 10`, PLANAR, { where: "where m > 2" });
    assert.deepEqual([...events.marks.get("m")], [4, 5, 3, 7]);
    assert.deepEqual(targetLines, [2, 6]);
    const { rows, targets, historyOnly, later, filtered } = reading;
    assert.deepEqual([rows, targets, historyOnly, later, filtered], [7, 2, 2, 1, 2]);
    assert.match(warnings.find(({ code }) => code === "missing-value").message, /1 event on line 8/);
  });

  it("counts days from the window's start, and reaches across the date line", () => {
    const { window, events } = load("lon 178 to -179.3; lat -22 to -18; time 2020-01-01 to 2020-02-01", DATED);
    const { t, lon } = targetPoints(events);
    assert.deepEqual([window.end, ...t, ...lon], [31, 1.5, 2, 179, 180.7]);
    assertClose(window.region.area / sphereArea({ x0: 178, x1: 180.7, y0: -22, y1: -18 }), 1, 0, 1e-8);
  });

  it("filters on place even when the model lives in time alone", () => {
    const { window, events } = load("time 2020-01-01 to 2020-02-01", DATED, { where: "where lat < -19" });
    assert.deepEqual([window.hasSpace, window.region.area, ...events.t, ...events.x], [false, 1, 1.5, 3, 0.5, 0.5]);
  });

  it("treats a window without a period as a spatial pattern, and says so if there were times", () => {
    const { window, targetLines, warnings } = load(UNIT, PLANAR);
    assert.deepEqual([window.hasTime, window.end - window.start, targetLines], [false, 1, [2, 3, 5, 6, 7, 8]]);
    assert.ok(warnings.some(({ code }) => code === "times-ignored"));
  });

  it("centres the projection on the area, not on the vertices", () => {
    const polygon = "polygon (0, 0), (0, 3), (1, 2), (2, 1), (3, 0); projection flat_degrees";
    assert.deepEqual(load(polygon, "lon,lat\n1,1\n").window.region.projection.centre, [1, 1]);
  });

  it("joins the parts of a region file across the date line, and keeps its holes", () => {
    const box = (west, south, east, north) => [[west, south], [east, south], [east, north], [west, north], [west, south]]; // prettier-ignore
    const coordinates = [[box(176, -22, 180, -16), box(178, -21, 179.5, -19)], [box(-180, -22, -178, -16)]];
    const files = { "r.geojson": JSON.stringify({ type: "MultiPolygon", coordinates }) };
    const { window, targetLines } = load('region "r.geojson"; time 2020-01-01 to 2020-02-01', DATED, { files });
    assert.deepEqual([targetLines, window.region.mapShape.map((ring) => ring.length / 2)], [[3], [4, 4]]);
  });

  it("makes a half-open region of a forecast's unmasked cells", () => {
    const rows = ["10 10.1 5 5.1 1", "10.1 10.2 5 5.1 1", "10.2 10.3 5 5.1 0"];
    const files = { "f.dat": rows.map((row) => row.replace(/ (\d)$/, " 0 30 5 10 1 $1")).join("\n") };
    const { window, targetLines } = load('region "f.dat"', "lon,lat\n10,5\n10.1,5.05\n10.2,5.05\n10.1,5.1\n", {
      files,
    });
    assert.deepEqual([targetLines, window.region.mapShape[0].length / 2], [[2, 3], 4]);
  });

  it("gives the size of a large window's distortion", () => {
    // The corners are acos(cos 60° · cos 45°) from the centre, and the scale there is 1/cos of half that.
    const [{ message }] = load("lon -60 to 60; lat -45 to 45", "lon,lat\n1,1\n").warnings;
    assert.match(message, /up to 22%/);
    assert.match(load("lon -180 to 180; lat -90 to 90", "lon,lat\n1,1\n").warnings[0].message, /more than tenfold/);
  });

  it("points at the line that does not suit the catalog", () => {
    assertRefused("time 2020-01-01 to 2021-01-01", PLANAR, 3, /plain numbers/);
    assertRefused("time 0 to 10", DATED, 3, /has dates/);
    assertRefused(`${UNIT}; time 0 to 1`, "x,y\n0,0\n", 5, /no times/);
    assertRefused(`${UNIT}; time 0 to 1`, "t\n0\n", 3, /no coordinates/);
    assertRefused(`${UNIT}; time 2020-01-01 to 2021-01-01`, DATED, 3, /longitude and latitude/);
  });

  it("refuses regions that mean nothing", () => {
    assertRefused("polygon (0, 0), (2, 2), (2, 0), (0, 2)", "x,y\n1,1\n", 3, /crosses itself/);
    assertRefused("polygon (35, 140), (36, 140), (36, 141)", "lon,lat\n140,35\n", 3, /swapped/);
    const lopsided = "polygon (-180, -60), (0, -1), (170, -1), (170, 1), (0, 1), (-180, 60)";
    assertRefused(lopsided, "lon,lat\n140,35\n", 3, /opposite its centre/);
    assertRefused('region "gone.geojson"', "x,y\n1,1\n", 3, /gone/);
  });
});

describe("a condition on a coordinate that the events lack", () => {
  it("is refused, not decided on a filler", () => {
    assert.throws(() => load("time 0 to 9", "t,y\n1,1\n2,5", { where: "where y < 2" }), /cannot use y/);
    assert.throws(() => load("x 0 to 9; y 0 to 9", "x,y\n1,1\n2,5", { where: "where t < 2" }), /cannot use t/);
  });
});
