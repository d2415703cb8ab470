import assert from "node:assert/strict";
import { checkJob } from "../../../src/core/analysis/check/check";
import { gainOver, timeBlocks } from "../../../src/core/analysis/fitting/gain";
import { plainHost } from "../../../src/core/host";
import { checkStudy } from "../../../src/core/language/check";
import { Random } from "../../../src/core/numerics/random";
import { sum } from "../../../src/core/numerics/statistics";
import { assertClose } from "../../support/close";
import { jobFrom, run } from "../../support/run";
import { csvFrom } from "../../support/study";

function scattered(seed, count, from, to) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => ({
    t: random.between(from, to),
    x: 2 * Math.sqrt(random.uniform()),
    y: random.uniform(),
  }));
}

const TRAINING = scattered(1, 60, 0, 6);
const HELD_OUT = [{ t: 6, x: 1, y: 0.5 }, ...scattered(2, 79, 6, 10)];
const HAWKES = "lambda = 3 + past(0.4 * exponential(dt, 2) * gaussian(r, 0.2))";
const FLAT = "param mu = 1 in (0, inf)\nlambda = mu";

function textOf(models, time = "time 0 to 10\nholdout from 6") {
  const blocks = Object.entries(models).map(([name, body]) => `model ${name} {\n${body}\n}`);
  return `catalog "e.csv"\nwindow {\nx 0 to 2\ny 0 to 1\n${time}\n}\n${blocks.join("\n")}`;
}

const files = (heldOut = HELD_OUT) => ({ "e.csv": csvFrom([...TRAINING, ...heldOut]) });

describe("holdout", () => {
  it("fits to the events before it, and says so", () => {
    const { data, verdict, holdout } = run("fit", textOf({ a: FLAT }), files());
    assertClose(data.params.mu.value, 60 / 12, 2e-3);
    assert.deepEqual(holdout, { covers: "training", start: 0, end: 6, n: 60 });
    assert.match(verdict, /Training period: t = 0 to t = 6\.$/);
  });

  it("judges as a window that starts there does, with no caveat", () => {
    const model = { a: `param k = 1\n${HAWKES} * k` };
    for (const [analysis, options] of [["loglik"], ["voronoi"], ["rescale", { sims: 0 }], ["intensity"]]) {
      const held = run(analysis, textOf(model), files(), options);
      assert.deepEqual(held.data, run(analysis, textOf(model, "time 6 to 10"), files(), options).data);
      assert.match(held.verdict, /Held-out period: t = 6 to t = 10\.$/);
      assert.doesNotMatch(held.details.join(), /looks better/);
    }
    assert.equal(run("loglik", textOf(model), files()).views[1].curve.x.label, "Time in the held-out period");
  });

  for (const lambda of [
    'smooth(bandwidth: "silverman", events: "all")',
    "smooth(bandwidth: 0.3, declustered: true) + past(0.4 * exponential(dt, 2) * gaussian(r, 0.2))",
    "misd(time_bins: 3, distance_bins: 2, magnitude_bins: 1)",
  ]) {
    it(`keeps the held-out events from ${lambda.slice(0, 40)}`, () => {
      const first = (heldOut) => run("loglik", textOf({ a: `lambda = ${lambda}` }), files(heldOut)).data.lambda[0];
      assert.ok(first(HELD_OUT) > 0);
      assertClose(first(HELD_OUT), first(HELD_OUT.slice(0, 1)), 1e-12);
    });
  }

  it("warns that smoothing over time cannot predict", () => {
    const text = textOf({ a: "lambda = 1 + smooth(bandwidth: 0.3, time_bandwidth: 0.5)" });
    const warned = (analysis, options) => run(analysis, text, files(), options).warnings.map(({ code }) => code);
    assert.deepEqual(
      [warned("loglik"), warned("forecast", { sims: 1 }), warned("fit")],
      [["bad-smooth"], ["bad-smooth"], []],
    );
  });

  it("shows the held-out figures above a model, and draws no fix from them", () => {
    const check = (mu) =>
      checkJob(jobFrom("check", textOf({ a: `lambda = ${mu}` }), files(scattered(3, 300, 6, 10))), plainHost());
    const { models, problems } = check(5);
    assert.deepEqual([models[0].isHeldOut, models[0].observed, problems], [true, 300, []]);
    assertClose(models[0].expected, 40, 1e-12);
    assert.match(check(0.5).problems[0].message, /expects 6 events.* holds 60/);
  });

  it("refuses a time that splits nothing, or is of the wrong kind", () => {
    const mistakes = {
      "time 0 to 10\nholdout from 0": /nothing to learn from/,
      "time 0 to 10\nholdout from 10": /nothing to test on/,
      "time 0 to 10\nholdout from 2011-01-01": /as a number/,
      "time 2000-01-01 to 2020-01-01\nholdout from 2011": /as a date/,
      "time 0 to 10\nholdout 5": /Expected `from`/,
      "holdout from 5": /needs a `time` line/,
    };
    for (const [lines, message] of Object.entries(mistakes)) {
      const { problems } = checkStudy(textOf({ a: "lambda = 1" }, lines));
      assert.equal(problems.length, 1, lines);
      assert.match(problems[0].message, message);
    }
  });
});

describe("values that are not from the training period", () => {
  // The training period has 60 events in a volume of 12, and the whole window 140 in 20.
  const flatAt = (rate) => `param mu = ${rate} in (0, inf)\nlambda = mu`;

  it("are pointed out by compare, which leads to their fit", () => {
    const text = textOf({ fair: flatAt(5), whole: flatAt(7), given: "lambda = 1" });
    const { data, verdict, guidance } = run("compare", text, files());
    assert.deepEqual(
      data.models.map(({ trained }) => trained),
      [true, false, true],
    );
    assert.match(verdict, /^Model "whole" predicts best.* But "whole" is not fitted to the training period/);
    assert.deepEqual([guidance.next.analysis, guidance.next.options], ["fit", { model: "whole" }]);
    assert.doesNotMatch(run("compare", text, files(), { fit: true }).verdict, /not fitted/);
  });

  it("are told by the gain that a fit would make, within the bounds", () => {
    const trained = (body) => run("compare", textOf({ a: body }), files()).data.models[0].trained;
    const gain = (rate) => 60 * Math.log(5 / rate) - 60 + 12 * rate;
    for (const rate of [4.6, 4.8, 5.2, 5.4]) assert.equal(trained(flatAt(rate)), gain(rate) < 0.1, `at ${rate}`);
    assert.ok(trained("param mu = 7 in [7, inf)\nlambda = mu"));
  });

  it("are the only ones that diagnose asks to have fitted", () => {
    const [fair, unfair] = [5, 2].map((rate) => run("diagnose", textOf({ a: flatAt(rate) }), files()));
    const said = ({ details, findings }) => [...details, ...findings.map(({ text }) => text)].join();
    assert.match(said(fair), /training period gave another estimate/);
    assert.doesNotMatch(said(fair), /Fit the model/);
    assert.match(said(unfair), /Fit the model to estimate mu/);
  });
});

describe("a mend that held-out events chose", () => {
  it("is said to be flattered by them", () => {
    const { data, details } = run("diagnose", textOf({ a: "lambda = 2" }), files());
    assert.ok(data.mended);
    assert.match(details.join(), /will flatter the mended model/);
  });
});

describe("the information gain", () => {
  it("splits into time and space, over a baseline fitted to the training events", () => {
    const text = textOf({ flat: FLAT, sloped: "lambda = 2.5 * t * x / 2" });
    const { data } = run("compare", text, files(), { against: "flat", fit: true });
    const { gain, temporal, spatial, aic } = data.models[1];
    const flat = data.models[0].expected;
    assertClose(flat, 40, 2e-3);
    assertClose(temporal.gain, (sum(HELD_OUT.map(({ t }) => Math.log((2.5 * t) / (flat / 4)))) - 80 + flat) / 80, 1e-8);
    assertClose(spatial.gain, sum(HELD_OUT.map(({ x }) => Math.log(x))) / 80, 1e-8);
    assertClose(temporal.gain + spatial.gain, gain, 1e-8);
    assert.deepEqual([data.ranking, aic], [["sloped", "flat"], undefined]);
  });

  it("leaves an event out of the ground intensity at its own time", () => {
    const text = textOf({ a: "lambda = 3 + past(0.2 * exponential(dt, 2))" });
    assertClose(run("compare", text, files()).data.models[0].spatial.gain, 0, 0, 1e-7);
  });

  it("has an interval that holds the truth when events come in sequences", () => {
    const random = new Random("sequences");
    const window = { start: 0, end: 1, hasSpace: false };
    let covered = 0;
    for (let trial = 0; trial < 400; trial++) {
      // The events of a sequence share their time and their lead, whose mean is 1.
      const events = Array.from({ length: 60 }, () =>
        Array(Math.ceil(10 * random.exponential())).fill({ t: random.uniform(), lead: 1 + random.normal() }),
      ).flat();
      const blocks = timeBlocks(
        Float64Array.from(events, ({ t }) => t),
        window,
      );
      const [whole, none] = [0, 1].map(() => blocks.counts.map(() => 0));
      events.forEach(({ lead }, i) => (whole[blocks.blockOf[i]] += lead));
      const { low, high } = gainOver({ whole, inTime: whole }, { whole: none, inTime: none }, blocks, window);
      covered += low < 1 && high > 1;
    }
    assertClose(covered / 400, 0.95, 0, 0.03);
  });
});
