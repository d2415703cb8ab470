import assert from "node:assert/strict";
import { run } from "../../support/run";

const STUDY = `catalog "a.csv"
window {
  time 10 to 130
}
model hole {
  lambda = t > 11
}`;
const FILES = { "a.csv": "t\n10\n12.5\n12.7\n130\n" };

describe("runJob", () => {
  it("records the options with their defaults", () => {
    const { provenance } = run("superthin", STUDY, FILES, { sims: "9" });
    assert.deepEqual(provenance.options, { k: "mean", sims: 9, draws: 1, seed: 1 });
  });

  it("counts every target in the timeline, those on the window's ends too", () => {
    const { observed } = run("events", STUDY, FILES).timeline;
    assert.deepEqual(
      [...observed.entries()].filter(([, count]) => count > 0),
      [
        [0, 1],
        [2, 2],
        [119, 1],
      ],
    );
  });

  it("gives each warning once, however many parts raise it", () => {
    const messages = run("report", STUDY, FILES, { sims: 0 }).warnings.map(({ message }) => message);
    assert.ok(messages.length > 0);
    assert.deepEqual(messages, [...new Set(messages)]);
  });

  it("builds only what the host wants", () => {
    const { data, views, timeline } = run("loglik", STUDY, FILES, {}, {});
    assert.deepEqual([data, views, timeline], [undefined, [], undefined]);
  });

  it("gives a result that can cross between threads", () => {
    const result = run("report", STUDY, FILES, { sims: 9 });
    assert.deepEqual(structuredClone(result), result);
  });
});
