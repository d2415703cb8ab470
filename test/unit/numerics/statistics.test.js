import assert from "node:assert/strict";
import * as statistics from "../../../src/core/numerics/statistics";

describe("sample statistics", () => {
  it("sums without losing small terms", () => {
    assert.equal(statistics.sum([1e16, 1, -1e16]), 1);
    assert.equal(statistics.sum([1, -Infinity]), -Infinity);
  });

  it("interpolates quantiles, and leaves out NaNs", () => {
    assert.equal(statistics.quantile([10, NaN, 1, 2, 4], 0.25), 1.75);
    assert.equal(statistics.median([Infinity, Infinity]), Infinity);
    assert.ok(Number.isNaN(statistics.median([])));
  });

  it("gives the variance with divisor n − 1", () => {
    assert.equal(statistics.variance([1e9 + 1, 1e9 + 2, 1e9 + 6]), 7);
  });

  it("fits a line through the finite pairs", () => {
    assert.deepEqual(statistics.fitLine([0, 1, 2, 4], [1, -Infinity, 5, 9]), { slope: 2, intercept: 1 });
  });

  it("measures the distance from a uniform law on both sides of each step", () => {
    assert.equal(statistics.distanceFromUniform([1, 2], 0, 8), 0.75);
    assert.equal(statistics.distanceFromUniform([7, 8], 0, 8), 0.875);
  });
});
