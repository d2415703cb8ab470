import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { checkStudy } from "../../../src/core/language/check";
import { applyFix } from "../../../src/core/language/fixes";
import { mean, standardDeviation } from "../../../src/core/numerics/statistics";
import { run } from "../../support/run";
import { near, simulatedCsv } from "./support";

const FOLDER = join(__dirname, "../../../examples/families");
const files = Object.fromEntries(readdirSync(FOLDER).map((name) => [name, readFileSync(join(FOLDER, name), "utf8")]));

/** Starts each parameter away from the truth, by turns above and below it. */
function unsettled(text, parameters) {
  const edits = parameters.map(({ value, low, valueSpan }, i) => {
    const start = Number.isFinite(low) ? low + (value - low) * (i % 2 ? 3 : 0.3) : 0.7 * value;
    return { span: valueSpan, text: String(start) };
  });
  return applyFix(text, { edits });
}

function refit(file, seed) {
  const text = files[file];
  const [{ name, parameters }] = checkStudy(text).study.models;
  const catalog = { [file.replace(".stpp", ".csv")]: simulatedCsv(text, files, seed) };
  const { data } = run("fit", unsettled(text, parameters), { ...files, ...catalog }, { model: name });
  assert.equal(data.converged, true);
  return parameters.map(({ name, value }) => ({ truth: value, ...data.params[name] }));
}

describe("fitting a catalog simulated from each family", () => {
  for (const file of Object.keys(files).filter((name) => name.endsWith(".stpp") && name !== "strauss.stpp")) {
    it(`recovers the parameters of ${file} within four standard errors`, () => {
      for (const { truth, value, se } of refit(file, 2)) near(value, truth, 0, 4 * se);
    });
  }

  it("recovers the parameters of strauss.stpp within four standard errors of their mean over catalogs", () => {
    const fits = Array.from({ length: 8 }, (_, seed) => refit("strauss.stpp", seed));
    fits[0].forEach(({ truth, se }, i) => {
      const values = fits.map((fit) => fit[i].value);
      assert.equal(se, null);
      near(mean(values), truth, 0, (4 * standardDeviation(values)) / Math.sqrt(fits.length));
    });
  });
});
