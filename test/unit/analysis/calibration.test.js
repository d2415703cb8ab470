import assert from "node:assert/strict";
import { runBatch } from "../../../bench/calibrate/batch";
import { DIAGNOSTICS } from "../../../bench/calibrate/diagnostics.mjs";
import { SCENARIOS } from "../../../bench/calibrate/scenarios.mjs";
import { excessiveRates, rejectionRate } from "../../../bench/calibrate/tables.mjs";

const MAIN_TESTS = ["superthin", "rescale", "voronoi", "weighted K", "weighted spectrum"];
const named = (labels) => DIAGNOSTICS.filter(({ label }) => labels.includes(label));

describe("a slice of the calibration study", function () {
  this.timeout(300_000);

  // Voronoi residuals are costly under a model with triggering.
  for (const [truth, labels, count] of [
    ["Hawkes", MAIN_TESTS.filter((label) => label !== "voronoi"), 40],
    ["Poisson", ["voronoi"], 20],
  ]) {
    it(`finds that a true ${truth} model is not rejected too often by ${labels.join(", ")}`, () => {
      const scenario = SCENARIOS.find((one) => one.kind === "true" && one.truth === truth);
      const trials = runBatch(scenario, named(labels), 0, count);
      assert.deepEqual(excessiveRates([{ ...scenario, trials }]), []);
      for (const label of labels) {
        const high = trials.filter((trial) => trial[label] > 0.5).length;
        assert.ok(high >= count / 4, `${label} has a p above a half in only ${high} of ${count} catalogs`);
      }
    });
  }

  it("finds that each main test rejects a flat rate 9 times in 10 when half of the events are in tight clusters", () => {
    const scenario = SCENARIOS.find(({ fault }) => fault === "flat rate");
    const trials = runBatch(scenario, named(MAIN_TESTS), 0, 10);
    for (const label of MAIN_TESTS) {
      const { rate } = rejectionRate(trials, label);
      assert.ok(rate >= 0.9, `${label} rejects in ${rate} of the catalogs`);
    }
  });

  it("complains of a test that rejects too often", () => {
    const trials = Array.from({ length: 1000 }, (_, i) => ({ thin: (i + 1) / 1000, rescale: (i + 1) / 2000 }));
    assert.deepEqual(excessiveRates([{ kind: "true", truth: "Poisson", trials }]), [
      "rescale rejects the true Poisson model in 10.0% of 1000 catalogs.",
    ]);
  });
});
