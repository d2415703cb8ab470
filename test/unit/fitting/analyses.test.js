import assert from "node:assert/strict";
import { runJob } from "../../../src/core/analysis/jobs/run";
import { Cancelled, plainHost } from "../../../src/core/host";
import { checkStudy } from "../../../src/core/language/check";
import { applyFix } from "../../../src/core/language/fixes";
import { bValue } from "../../../src/core/model/fitting/b-value";
import { Random } from "../../../src/core/numerics/random";
import { assertClose } from "../../support/close";
import { jobFrom, run } from "../../support/run";
import { csv, simulatedCsv } from "./support";

const HEAD = 'catalog "a.csv"\nwindow {\n time 0 to 10\n}\n';
const FOUR = { "a.csv": "t\n1\n2\n2.5\n9" };
const model = (name, ...lines) => `model ${name} {\n${lines.join("\n")}\n}\n`;
const FLAT = model("flat", "param mu = 3 in (0, inf)", "lambda = mu");
const HAWKES = model("hawkes", "lambda = 0.2 + past(0.5 * exponential(dt, 1))");
const HAWKES_RATES = [[], [1], [1.5, 0.5], [8, 7, 6.5]].map((lags) => lags.reduce((s, l) => s + Math.exp(-l) / 2, 0.2));
const HAWKES_LOGS = HAWKES_RATES.reduce((sum, rate) => sum + Math.log(rate), 0);
const HAWKES_LOGLIK = HAWKES_LOGS - [9, 8, 7.5, 1].reduce((sum, left) => sum + (1 - Math.exp(-left)) / 2, 2);
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe("loglik", () => {
  it("integrates over the window, or gives each kernel its whole mass", () => {
    assertClose(run("loglik", HEAD + HAWKES, FOUR).data.loglik, HAWKES_LOGLIK, 1e-9);
    assertClose(run("loglik", HEAD + HAWKES, FOUR, { approximate: true }).data.loglik, HAWKES_LOGS - 4, 1e-9);
  });

  it("names an event at which the intensity is zero", () => {
    const { data, warnings } = run("loglik", HEAD + model("early", "lambda = t < 5"), FOUR);
    assert.equal(data.loglik, -Infinity);
    assert.match(warnings[0].message, /zero at event 4 \(line 5/);
  });

  it("refuses a process", () => {
    assert.throws(() => run("loglik", HEAD + model("a", "process = mixed_poisson(1, 2)"), FOUR), /no usable intensity/);
  });
});

describe("fit", () => {
  it("gives the closed forms of a flat rate", () => {
    const { data } = run("fit", HEAD + FLAT, FOUR);
    assertClose(data.params.mu.value, 0.4, 1e-6);
    assertClose(data.params.mu.se, 0.2, 1e-4);
    assertClose(data.aic, 2 - 2 * (4 * Math.log(0.4) - 4), 1e-9);
    assertClose(data.bic, Math.log(4) - 2 * (4 * Math.log(0.4) - 4), 1e-9);
  });

  it("gives the correlation of a level and a step", () => {
    const { data } = run("fit", HEAD + model("a", "param a = 0", "param b = 0", "lambda = exp(a + b * (t > 5))"), FOUR);
    assertClose(data.params.b.value, Math.log(1 / 3), 1e-5);
    assertClose(data.params.b.se, Math.sqrt(1 / 3 + 1), 1e-3);
    assertClose(data.correlations[0][1], -0.5, 1e-3);
  });

  it("rewrites only the values, strictly inside open bounds, to a study with the same likelihood", () => {
    const lines = [
      "param mu =  3  in (0, inf) # level",
      "param late = 1.5 in (1, 2)",
      "lambda = mu * if(t > 5, late, 1)",
    ];
    const text = HEAD + model("a", ...lines);
    const result = run("fit", text, FOUR);
    assert.deepEqual(codes(result), ["on-bound"]);
    assert.deepEqual([result.data.params.late.status, result.data.params.late.se], ["lowerBound", null]);
    const written = applyFix(text, result.edit);
    assert.match(written, /param mu = {2}0\.4 {2}in \(0, inf\) # level\nparam late = 1\.0000\d+ in \(1, 2\)/);
    assert.deepEqual(checkStudy(written).problems, []);
    assert.equal(run("loglik", written, FOUR).data.loglik, result.data.loglik);
    assert.equal(run("fit", written, FOUR).data.params.late.status, "lowerBound");
  });

  it("says which parameters the data do not determine", () => {
    const result = run("fit", HEAD + model("a", "param a = 1 in (0, inf)", "param b = 2", "lambda = a * b"), FOUR);
    assert.deepEqual(codes(result), ["unidentified", "unidentified"]);
    assertClose(result.data.params.a.value * result.data.params.b.value, 0.4, 1e-3);
  });

  it("offers no edit for a fit that a negative rate stopped", () => {
    const text = HEAD + model("a", "param a = 1", "param b = 0", "lambda = a + b * t");
    const result = run("fit", text, { "a.csv": "t\n0.1\n0.2\n0.5\n1\n2" });
    assert.deepEqual([result.data.converged, result.edit, codes(result)], [false, undefined, ["not-converged"]]);
  });

  it("refuses when no start has a finite likelihood, or there are no events", () => {
    assert.throws(() => run("fit", HEAD + model("a", "param a = 1", "lambda = a * (t < 5)"), FOUR), /zero at event 4/);
    assert.throws(() => run("fit", HEAD + FLAT, { "a.csv": "t\n11" }), /no event in the window/);
  });

  it("finds a change point, which has no gradient", () => {
    const rates = ["param before = 5 in (0, inf)", "param after = 50 in (0, inf)"];
    const withChangeAt = (t) =>
      HEAD + model("a", ...rates, `param change = ${t} in (0, 10)`, "lambda = if(t < change, before, after)");
    const { data } = run("fit", withChangeAt(1), { "a.csv": simulatedCsv(withChangeAt(7), {}, 1) });
    assert.deepEqual([data.converged, data.params.change.status], [true, "searched"]);
    assertClose(data.params.change.value, 7, 0, 0.15);
  });

  it("reaches the same maximum from poor starts, with a declustered background too", () => {
    const head = 'catalog "a.csv"\nwindow {\n x 0 to 100\n y 0 to 100\n time 0 to 500\n}\n';
    const hawkes = (values, background = "mu") =>
      head +
      model(
        "a",
        ...["mu", "K", "decay", "sigma"].map((name, i) => `param ${name} = ${values[i]} in (0, inf)`),
        `lambda = ${background} + past(K * exponential(dt, decay) * gaussian(r, sigma))`,
      );
    const truth = [2e-5, 0.5, 0.2, 2];
    const files = { "a.csv": simulatedCsv(hawkes(truth), {}, 1) };
    const starts = [
      [1, 1, 1, 1],
      [1e-12, 1e-6, 100, 50],
      [1e-3, 30, 1e-4, 1e-4],
    ];
    for (const background of ["mu", "mu * smooth(bandwidth: 20, declustered: true)"]) {
      const best = run("fit", hawkes(background === "mu" ? truth : [1, ...truth.slice(1)], background), files).data;
      for (const start of starts)
        assertClose(run("fit", hawkes(start, background), files).data.loglik, best.loglik, 0, 0.005);
    }
  });

  it("shows the log-likelihood as it goes, and can be cancelled", () => {
    const progress = (message) => {
      if (/log-likelihood -7\.67/.test(message)) throw new Cancelled();
    };
    assert.throws(() => runJob(jobFrom("fit", HEAD + FLAT, FOUR), plainHost({ progress })), Cancelled);
  });

  it("reports the branching ratio inside the window and beyond it", () => {
    const { branching } = run("fit", HEAD + HAWKES, FOUR).data;
    assertClose(branching.everywhere, 0.5, 1e-8);
    assertClose(branching.span, (1 - Math.exp(-10)) / 2, 1e-8);
    assertClose(branching.window, (HAWKES_LOGS - HAWKES_LOGLIK - 2) / 4, 1e-8);
    assert.deepEqual(codes(run("fit", HEAD + HAWKES.replace("0.5", "1.2"), FOUR)), ["supercritical"]);
  });

  it("estimates the b-value without the bias that binning gives", () => {
    for (const bin of [0, 0.1, 0.5]) {
      const random = new Random("b");
      const exact = Float64Array.from({ length: 20_000 }, () => 3 - bin / 2 + random.exponential() / (1.1 * Math.LN10));
      const b = bValue(exact.map((m) => (bin ? bin * Math.round(m / bin) : m)).sort());
      assert.equal(b.bin, bin);
      assertClose(b.value, 1.1, 0, 3 * b.se);
      assertClose(b.se, 1.1 / Math.sqrt(20_000), 0.1);
    }
    assert.equal(bValue(Float64Array.of(3, 3)), undefined);
  });
});

describe("compare", () => {
  const others = model("bad", "lambda = 1 - t") + model("cox", "process = mixed_poisson(1, 2)");
  const flatLoglik = 4 * Math.log(0.4) - 4;

  it("scores every model that has a likelihood, and says why the others have none", () => {
    const { models, best } = run("compare", HEAD + FLAT + HAWKES + others, FOUR).data;
    assert.equal(best, "hawkes");
    assertClose(models[0].aic, 2 - 2 * (4 * Math.log(3) - 30), 1e-9);
    assertClose(models[1].gain, (HAWKES_LOGLIK - flatLoglik) / 4, 1e-8);
    assert.match(models[2].note, /negative/);
    assert.match(models[3].note, /process/);
  });

  it("fits first when asked, and measures the gain from a chosen model", () => {
    const { models } = run("compare", HEAD + FLAT + HAWKES, FOUR, { fit: true, against: "hawkes" }).data;
    assertClose(models[0].gain, (flatLoglik - HAWKES_LOGLIK) / 4, 1e-7);
  });

  it("gives a pseudo-likelihood no AIC", () => {
    const text = `catalog "a.csv"\nwindow {\n x 0 to 9\n y 0 to 9\n}\n${model("a", "lambda = 0.5^others(r < 1)")}`;
    const { models, best } = run("compare", text, { "a.csv": csv("x,y", [[4, 4]]) }).data;
    assert.deepEqual([best, models[0].aic, models[0].gain], [null, undefined, undefined]);
    assertClose(models[0].loglik, -(81 - Math.PI / 2), 1e-4);
  });
});

describe("decluster", () => {
  it("gives each event's background probability and likeliest parent", () => {
    const { data } = run("decluster", HEAD + FLAT + HAWKES, FOUR);
    HAWKES_RATES.forEach((rate, i) => assertClose(data.background[i], 0.2 / rate, 1e-9));
    assert.deepEqual(data.parentLine, [null, 2, 3, 4]);
    assertClose(data.parentProbability[2], Math.exp(-0.5) / 2 / HAWKES_RATES[2], 1e-9);
  });

  it("takes the last self-exciting model unless told", () => {
    const weaker = model("weaker", "lambda = 0.2 + past(0.1 * exponential(dt, 1))");
    assertClose(run("decluster", HEAD + weaker + HAWKES + FLAT, FOUR).data.background[1], 0.2 / HAWKES_RATES[1], 1e-9);
  });

  it("refuses a model in which events have no parents", () => {
    assert.throws(() => run("decluster", HEAD + model("a", "lambda = exp(t - past(1))"), FOUR), /no parents/);
  });
});
