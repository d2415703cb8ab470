import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { checkStudy } from "../../../src/core/language/check";
import { applyFix } from "../../../src/core/language/fixes";
import { assertClose } from "../../support/close";
import { run } from "../../support/run";
import { simulatedCsv } from "./support";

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

function refit(file) {
  const text = files[file];
  const [{ name, parameters }] = checkStudy(text).study.models;
  const catalog = simulatedCsv(text, files, 2);
  const contents = { ...files, [file.replace(".stpp", ".csv")]: catalog };
  const { data } = run("fit", unsettled(text, parameters), contents, { model: name });
  assert.equal(data.converged, true);
  return { catalog, estimates: parameters.map(({ name, value }) => ({ truth: value, ...data.params[name] })) };
}

describe("fitting a catalog simulated from each family", () => {
  for (const file of Object.keys(files).filter((name) => name.endsWith(".stpp") && name !== "strauss.stpp")) {
    it(`recovers the parameters of ${file} within four standard errors`, () => {
      for (const { truth, value, se } of refit(file).estimates) assertClose(value, truth, 0, 4 * se);
    });
  }

  it("recovers the parameters of strauss.stpp within four standard errors", () => {
    const { estimates, catalog } = refit("strauss.stpp");
    // A pseudo-likelihood gives none. The number of close pairs is about Poisson, and is what limits both estimates.
    const points = catalog
      .split("\n")
      .slice(1)
      .map((row) => row.split(","));
    const pairs = points.flatMap(([x, y], i) => points.slice(0, i).filter(([a, b]) => Math.hypot(a - x, b - y) <= 4));
    for (const { truth, value, se } of estimates) {
      assert.equal(se, null);
      assertClose(Math.log(value), Math.log(truth), 0, 4 / Math.sqrt(pairs.length));
    }
  });
});
