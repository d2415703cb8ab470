import assert from "node:assert/strict";
import { queryFor } from "../../../src/extension/download/query";

const query = (where, region = "lon -121 to -114\nlat 32 to 37") =>
  queryFor(`catalog "a.csv" ${where}\nwindow {\n${region}\ntime 2020-01-01 to 2020-02-01\n}`, assert.fail);

describe("What a study downloads", () => {
  it("is its period and the box around its polygon", () => {
    assert.deepEqual(query("", "polygon (130, 30), (140, 33), (135, 40)"), {
      start: Date.UTC(2020, 0, 1),
      end: Date.UTC(2020, 1, 1),
      box: { x0: 130, y0: 30, x1: 140, y1: 40 },
      minMagnitude: undefined,
    });
  });

  it("goes on across the date line", () => {
    assert.deepEqual(query("", "lon 178 to -178\nlat -40 to -30").box, { x0: 178, y0: -40, x1: 182, y1: -30 });
  });

  it("leaves out only magnitudes that the filter would drop", () => {
    assert.equal(query("where depth < 30 and m >= 2.5").minMagnitude, 2.5);
    assert.equal(query("where m >= 5 or depth < 30").minMagnitude, undefined);
    assert.equal(query("where m < 5").minMagnitude, undefined);
  });
});
