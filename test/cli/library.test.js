import assert from "node:assert/strict";
import { analyse, check, InputError, openStudy, Random, readCatalog } from "../../dist/library";
import { jsonOf } from "../support/cli";
import { folderWith } from "../support/folder";
import { CATALOG, FILES, FLAT, study } from "./samples";

const input = { text: FILES["two.stpp"], read: (path) => FILES[path] };

describe("the built library", () => {
  it("agrees with the command line", async () => {
    const { data, provenance } = await analyse("superthin", input, { model: "ramp", seed: 5 });
    const printed = jsonOf(folderWith(FILES), "superthin two.stpp --model ramp --seed 5");
    assert.deepEqual([data.k, data.p, data.added], [printed.k, printed.p, printed.added]);
    assert.deepEqual(provenance.inputs[1], printed.provenance.inputs[1]);
  });

  it("gives a model's intensity, and its simulations", async () => {
    const ramp = (await openStudy(input)).model("ramp");
    assert.ok(Math.abs(ramp.intensity().expected() - 5 * (0.1 + 0.5)) < 1e-9);
    assert.deepEqual(ramp.simulate(new Random(1)).t, ramp.simulate(new Random(1)).t);
  });

  it("reads a catalog", async () =>
    assert.deepEqual([...(await readCatalog("a.csv", CATALOG)).time.values], [3, 1, 2, 4, -1, 9]));

  it("reports a file that it was not given", async () => {
    const lost = { ...input, text: study(FLAT, "lost.csv") };
    assert.deepEqual(
      (await check(lost)).map(({ code }) => code),
      ["missing-file"],
    );
    await assert.rejects(analyse("loglik", lost), InputError);
  });
});
