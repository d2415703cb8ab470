import assert from "node:assert/strict";
import { applyFix } from "../../../src/core/language/fixes";
import { PERIOD, runOn, simulated, SQUARE, studyText } from "./support";

const hawkes = ({ mu = "2", K = "0.5", lag = "exponential(dt, 2)", spread = "gaussian(r, 0.02)" } = {}) =>
  `${mu} + past(${K} * ${lag} * ${spread})`;
const modelOf = (...lines) => `model a {\n${lines.map((line) => `  ${line}\n`).join("")}}`;

const HAWKES = modelOf(
  ...Object.entries({ mu: 2, K: 0.5, rate: 2, sigma: 0.02 }).map(
    ([name, value]) => `param ${name} = ${value} in (0, inf)`,
  ),
  `lambda = ${hawkes({ mu: "mu", K: "K", lag: "exponential(dt, rate)", spread: "gaussian(r, sigma)" })}`,
);
const BY_HAND = modelOf(
  ...Object.entries({ mu: 2, K: 400, b: 2, w: 1250 }).map(([name, value]) => `param ${name} = ${value} in (0, inf)`),
  "lambda = mu + past(K * exp(-b * dt) * exp(-w * r^2))",
);
const FLAT = modelOf("param mu = 1 in (0, inf)", "lambda = mu");

const TAIL = hawkes({ lag: "omori(dt, 0.1, 1.5)" });
const WIDENING = hawkes({ spread: "gaussian(r, 0.01 * exp(1.1 * (m - 3)))" });

describe("diagnose", function () {
  this.timeout(120_000);

  // The fault, the model that is fitted, the truth, what the mended model holds, and the options.
  for (const [id, window, model, truth, holds, options] of [
    ["decay", SQUARE, HAWKES, TAIL, /omori\(dt, c, p\)/],
    ["decay", SQUARE, BY_HAND, TAIL, /\(1 \+ b \* dt \/ p\)\^\(-p\)/],
    ["decay", SQUARE, HAWKES, hawkes({ lag: "108 * dt^2 * exp(-6 * dt)" }), /\)\^rise/],
    ["spread", SQUARE, HAWKES, hawkes({ spread: "powerlaw(r, 0.0002, 1.6)" }), /powerlaw\(r, d, q\)/],
    ["anisotropy", SQUARE, HAWKES, hawkes({ spread: "gaussian(hypot(dx / 2, 2 * dy), 0.02)" }), /gaussian\(elliptical/],
    ["magnitude", SQUARE, HAWKES, hawkes({ K: "0.25 * exp(1.3 * (m - 3))" }), /K \* exp\(alpha \* \(m - 3\)\)/],
    ["magnitude", SQUARE, HAWKES, WIDENING, /sigma \* exp\(gamma \* \(m - 3\)\)/],
    ["magnitude", SQUARE, BY_HAND, WIDENING, /\(r \/ width\)\^2\) \/ width\^2/],
    ["background-space", SQUARE, HAWKES, hawkes({ mu: "exp(2 * y - 0.5)" }), /mu \* exp\(bx \* east \+ by \* north\)/],
    ["background-space", SQUARE, FLAT, "1 + 30 * (x < 0.25 and y > 0.5 and y < 0.75)", /mu \* smooth\(/],
    ["background-time", PERIOD, FLAT, "exp(-t / 600)", /exp\(trend \* era\)/],
    ["background-time", PERIOD, FLAT, "0.5 + 0.4 * sin(2 * pi * t / 7)", /2 \* pi \* t \/ 7/],
    ["background-time", PERIOD, FLAT, "0.5 + 0.4 * sin(2 * pi * t / 83)", /param period = 8[23]/],
    ["background-time", PERIOD, FLAT, "if(t > 310 and t < 380, 2, 0.3)", /if\(t >= 31\d and t < 37\d, step, 1\)/],
    ["productivity", SQUARE, FLAT, hawkes(), /mu \+ past\(/],
    ["covariate", SQUARE, FLAT, "3 * exp(sin(20 * x))", /let covariate = sin\(20 \* x\)/, { by: ["t", "sin(20 * x)"] }],
  ]) {
    it(`names ${id} for ${truth}, draws it, and its mend fits far better`, () => {
      const events = simulated(window, truth);
      const draft = studyText(window, model);
      const before = runOn("fit", draft, events);
      const text = applyFix(draft, before.edit);
      const { data, edit, views } = runOn("diagnose", text, events, options, { views: true });
      assert.deepEqual([data.fitted, data.faults[0].id, views[0].id], [true, id, id]);
      assert.match(data.mended.text, holds);
      const mended = applyFix(text, edit);
      assert.ok(mended.startsWith(text));
      const after = runOn("fit", mended, events, { model: "a_2" });
      assert.ok(after.data.converged && after.data.loglik > before.data.loglik + 10, after.verdict);
      assert.deepEqual(
        after.warnings.filter(({ code }) => code === "unused-parameter"),
        [],
      );
    });
  }

  it("frees the level of a fixed rate to which it adds triggering", () => {
    const events = simulated(SQUARE, hawkes());
    const text = studyText(SQUARE, modelOf(`lambda = ${events.length / 100}`));
    const mended = applyFix(text, runOn("diagnose", text, events, { mend: "productivity" }).edit);
    const { expected, n } = runOn("fit", mended, events, { model: "a_2" }).data;
    assert.ok(Math.abs(expected - n) < 0.5, `${expected} of ${n}`);
  });

  it("explains a mend whose fault also shows in a parameter", () => {
    const model = modelOf("param alpha = -1", `lambda = ${hawkes({ K: "0.2 * exp(alpha * (m - 3))" })}`);
    const truth = hawkes({ K: "0.2 * exp(1.5 * (m - 3))", spread: "gaussian(r, 0.015 * exp(0.5 * (m - 3)))" });
    const { data } = runOn("diagnose", studyText(SQUARE, model), simulated(SQUARE, truth), { mend: "magnitude" });
    const listed = data.faults.filter(({ id }) => id === "magnitude");
    assert.equal(listed.length, 1);
    const [, factor] = /^Fit the model to estimate alpha\. Also, .*`([^`]+)`\.$/.exec(listed[0].advice);
    assert.ok(data.mended.text.includes(factor), data.mended.text);
  });

  it("does not take the productivity of types for an effect of magnitude", () => {
    const events = simulated(SQUARE, hawkes()).map((event, i) => ({ ...event, kind: i % 2 ? "a" : "b" }));
    const model = modelOf("param K[kind, kind] = 0.25", `lambda = ${hawkes({ mu: "1", K: "K[kind, source(kind)]" })}`);
    const { tests } = runOn("diagnose", studyText(SQUARE.replace("}", "types kind\n}"), model), events).data;
    assert.deepEqual(
      tests.map(({ id }) => id).filter((id) => id.includes("parameters")),
      ["productivity (parameters)"],
    );
  });

  it("finds no fault with the true model, and offers no mend", () => {
    const { data, edit, rejected } = runOn("diagnose", studyText(SQUARE, HAWKES), simulated(SQUARE, hawkes()));
    assert.deepEqual([data.faults, edit, rejected], [[], undefined, false]);
  });

  for (const [id, part] of [
    ["level", { mu: "4" }],
    ["productivity", { K: "0.15" }],
    ["decay", { lag: "exponential(dt, 6)" }],
    ["spread", { spread: "gaussian(r, 0.01)" }],
  ]) {
    it(`names ${id} for a wrong value, whether it is a parameter's or fixed`, () => {
      const events = simulated(SQUARE, hawkes(part));
      const free = runOn("diagnose", studyText(SQUARE, HAWKES), events);
      assert.deepEqual([free.data.faults[0].id, free.data.fitted], [id, false]);
      assert.match(free.verdict, /has not been fitted/);
      const fixed = runOn("diagnose", studyText(SQUARE, modelOf(`lambda = ${hawkes()}`)), events).data;
      assert.equal(fixed.faults[0].id, id);
      assert.match(fixed.mended.text, /param/);
    });
  }

  it("does not blame a true model for times that are rounded to whole steps", () => {
    const events = simulated(SQUARE, hawkes({ lag: "exponential(dt, 0.7)" })).map((event) => ({
      ...event,
      t: Math.floor(event.t),
    }));
    const { data, details } = runOn("diagnose", studyText(SQUARE, HAWKES.replace("rate = 2", "rate = 0.7")), events);
    assert.deepEqual(data.faults, []);
    assert.match(details.join(), /spread over their steps/);
  });

  it("keeps the user's comments, names and line ends, drops what the mend replaces, and takes a fresh name", () => {
    const model = modelOf(
      "# Rates per day",
      "param c = 2 in (0, inf) # the background",
      "param fading = 2 in (0, inf) # goes with its parameter",
      "",
      "let delay = exponential(rate: fading, dt: dt)",
      "lambda = c + past(0.5 * delay * gaussian(r, 0.02))",
    );
    const text = studyText(SQUARE, `${model}\nmodel a_2 { lambda = 1 }`).replaceAll("\n", "\r\n");
    const { edit } = runOn("diagnose", text, simulated(SQUARE, TAIL), { model: "a", mend: "decay" });
    const wanted = modelOf(
      "# Rates per day",
      "param c = 2 in (0, inf) # the background",
      "param c2 = # in (0, inf)",
      "param p = 1.5 in (1, inf)",
      "",
      "let delay = omori(dt, c2, p)",
      "lambda = c + past(0.5 * delay * gaussian(r, 0.02))",
    ).replace("model a", "\n# a, with a heavier tail in time.\nmodel a_3");
    assert.equal(edit.edits[0].text.replace(/c2 = \S+/, "c2 = #"), `${wanted}\n`.replaceAll("\n", "\r\n"));
  });

  it("mends a model that is written on one line", () => {
    const { data } = runOn("diagnose", studyText(PERIOD, "model a { lambda = 0.2 + 0.05 }"), simulated(PERIOD, "0.5"));
    assert.match(
      data.mended.text,
      /\{\n {2}param level = [\d.]+ in \(0, inf\)\n {2}lambda = \(0\.2 \+ 0\.05\) \* level\n\}$/,
    );
  });

  it("tests a model in which events lower the rate", () => {
    const release = (size) => `exp(-1 + 0.05 * t - 0.15 * past(${size}))`;
    const events = simulated(PERIOD, release("exp(round(10 * m) / 10 - 3.5)"));
    const diagnosed = (size) =>
      runOn("diagnose", studyText(PERIOD, modelOf(`lambda = ${release(size)}`)), events, {}, { views: true });
    assert.equal(diagnosed("exp(m - 3.5)").rejected, false);
    assert.equal(diagnosed("exp(0.9 * (m - 3.5))").rejected, true);
  });

  it("works in space alone, and simulates when events are few", () => {
    const plane = "window {\n  x 0 to 1\n  y 0 to 1\n}\n";
    const events = simulated(plane, "125 * x^4").map(({ x, y }) => ({ x, y }));
    const { data, details } = runOn("diagnose", studyText(plane, modelOf("lambda = 25")), events);
    assert.deepEqual([data.faults[0].id, data.p], ["background-space", 1 / 200]);
    assert.match(details.join(), /199 simulations/);
  });

  it("says why it does not test a Gibbs model, or one that cannot give an event", () => {
    const events = simulated(SQUARE, "1");
    const refusal = (lambda) => () => runOn("diagnose", studyText(SQUARE, modelOf(`lambda = ${lambda}`)), events);
    assert.throws(refusal("0.9^others(r < 0.02)"), /not valid for a Gibbs model/);
    assert.throws(refusal("x > 0.5"), /The intensity is zero at event/);
  });
});
