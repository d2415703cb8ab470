import assert from "node:assert/strict";
import { Matrix, inverse, solve } from "ml-matrix";
import { applyFix } from "../../../src/core/language/fixes";
import { Random } from "../../../src/core/numerics/random";
import { assertClose } from "../../support/close";
import { run } from "../../support/run";
import { csv, simulatedCsv } from "./support";

const study = (window, parameters, lambda) =>
  `catalog "a.csv"\nwindow {\n${window.join("\n")}\n}\n` +
  `model a {\n${parameters.map((parameter) => `param ${parameter}\n`).join("")}lambda = ${lambda}\n}\n`;
const fit = (text, catalog) => run("fit", text, { "a.csv": catalog }, {}, { data: true });
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const rowsOf = (catalog) =>
  catalog
    .split("\n")
    .slice(1)
    .map((row) => row.split(",").map(Number));
const timesCsv = (times) =>
  csv(
    "t",
    times.map((t) => [t]),
  );

/** From 0 to 1, by thinning a density that is at most 1. */
function draw(label, density, proposals = 400) {
  const random = new Random(label);
  return Array.from({ length: proposals }, () => random.uniform()).filter((u) => random.uniform() < density(u));
}

describe("a fit in other units", () => {
  const HAWKES = "mu + past(K * exponential(dt, b) * gaussian(r, s))";
  const positive = (values) => ["mu", "K", "b", "s"].map((name, i) => `${name} = ${values[i]} in (0, inf)`);
  const unit = study(["x 0 to 1", "y 0 to 1", "time 0 to 1"], positive([80, 0.4, 200, 0.01]), HAWKES);
  let rows, highest;
  before(() => {
    const catalog = simulatedCsv(unit, {}, 1);
    [rows, highest] = [rowsOf(catalog), fit(unit, catalog).data.loglik];
  });

  for (const [duration, side, parameters, lambda] of [
    [3e7, 1e5, positive([1, 0.5, 1, 1]), HAWKES],
    [3e7, 1e5, positive([3e-16, 0.5, 1, 1]), HAWKES],
    [1e-3, 1e-5, positive([1, 0.5, 1, 1]), HAWKES],
    [3e10, 1e6, positive([1, 1, 1, 1]), "mu + past(K * exp(-dt / b - r^2 / s))"],
    [3e7, 1e5, ["mu = 1 in [0, inf)", "K = 0.5 in [0, 1]", "b = 1", "s = 1"], HAWKES],
    [
      3e7,
      1e5,
      ["a = 0", "k = 0", "b = 0", "s = 0"],
      "exp(a) + past(exp(k) * exponential(dt, exp(b)) * gaussian(r, exp(s)))",
    ],
  ]) {
    it(`gains the Jacobian and no more, over ${duration} by ${side} from ${parameters.join(", ")}`, () => {
      const text = study([`x 0 to ${side}`, `y 0 to ${side}`, `time 0 to ${duration}`], parameters, lambda);
      const result = fit(
        text,
        csv(
          "t,x,y",
          rows.map(([t, x, y]) => [t * duration, x * side, y * side]),
        ),
      );
      assert.deepEqual(codes(result), []);
      assertClose(result.data.loglik, highest - rows.length * Math.log(duration * side ** 2), 0, 1e-3);
    });
  }

  it("finds a change point whose start is outside the window", () => {
    const times = draw("change", (u) => (u < 0.4 ? 0.2 : 1)).sort((a, b) => a - b);
    const n = times.length;
    const part = (count, length) => count * Math.log(count / (30 * length));
    const highest = Math.max(...times.slice(1).map((u, k) => part(k + 1, u) + part(n - k - 1, 1 - u) - n));
    const parameters = ["a = 1 in (0, inf)", "b = 1 in (0, inf)", "date = 1"];
    const text = study(["time 1990 to 2020"], parameters, "if(t < date, a, b)");
    assertClose(fit(text, timesCsv(times.map((u) => 1990 + 30 * u))).data.loglik, highest, 0, 0.02);
  });

  it("finds a burst whose date starts outside the window", () => {
    const times = draw("burst", (u) => 0.2 + 0.8 * Math.exp(-(((u - 0.7) / 0.02) ** 2)), 1000).map(
      (u) => 1990 + 30 * u,
    );
    const from = (start) =>
      fit(
        study(
          ["time 1990 to 2020"],
          ["mu = 7 in (0, inf)", "A = 1 in (0, inf)", `date = ${start}`, "s = 1 in (0, inf)"],
          "mu + A * exp(-((t - date) / s)^2)",
        ),
        timesCsv(times),
      ).data;
    assertClose(from(0).loglik, from(2011).loglik, 0, 1e-3);
    assertClose(from(0).params.date.value, 2011, 0, 0.3);
  });
});

describe("a phase that meets a bound", () => {
  for (const phase of [2.4, -2.8]) {
    const times = draw("phase", (u) => (1 + 0.6 * Math.sin(8 * Math.PI * u + phase)) / 1.6);
    const n = times.length;
    // Over whole periods the best level is n, which leaves a grid search.
    const at = (A, f) => times.reduce((sum, u) => sum + Math.log(n * (1 + A * Math.sin(8 * Math.PI * u + f))), -n);

    for (const declared of ["0 in [-pi, pi]", "0 in [0, 2 * pi]", "6 in (0, 2 * pi)", "0.1 in [0, inf)"]) {
      it(`reaches ${phase} from ${declared}`, () => {
        const parameters = ["mu = 100 in (0, inf)", "A = 0.5 in (0, 1)", `f = ${declared}`];
        const result = fit(study(["time 0 to 1"], parameters, "mu * (1 + A * sin(8 * pi * t + f))"), timesCsv(times));
        let highest = -Infinity;
        for (let A = 0.3; A < 0.9; A += 0.01) {
          for (let f = phase - 0.5; f < phase + 0.5; f += 0.02) highest = Math.max(highest, at(A, f));
        }
        assert.deepEqual(codes(result), []);
        assertClose(result.data.loglik, highest, 0, 0.01);
      });
    }
  }
});

describe("a polynomial far from the origin", () => {
  const centred = draw("cubic", (u) => Math.exp(2 * u - 1 - (2 * u - 1) ** 2 - (2 * u - 1) ** 3 - 1)).map(
    (u) => 2 * u - 1,
  );
  const years = timesCsv(centred.map((u) => 2005 + 15 * u));
  const inYears = (parameters, lambda) => study(["time 1990 to 2020"], parameters, lambda);
  const zeros = (names) => [...names].map((name) => `${name} = 0`);
  const CUBIC = "exp(a + b * t + c * t^2 + d * t^3)";

  /** Newton's method on −1 to 1, with the midpoint rule. */
  function newton(degree, duration = 30) {
    const powers = (values) => new Matrix(values.map((u) => Array.from({ length: degree + 1 }, (_, k) => u ** k)));
    const nodes = powers(Array.from({ length: 2000 }, (_, i) => (i + 0.5) / 1000 - 1));
    const totals = Matrix.columnVector(powers(centred).sum("column"));
    const beta = Matrix.zeros(degree + 1, 1).set(0, 0, Math.log(centred.length));
    for (let step = 0; ; step++) {
      const masses = nodes.mmul(beta).exp().div(nodes.rows);
      const information = nodes.transpose().mmul(nodes.clone().mulColumnVector(masses));
      const loglik = totals.dot(beta) - masses.sum() - centred.length * Math.log(duration);
      if (step === 12)
        return { loglik, top: beta.get(degree, 0), se: Math.sqrt(inverse(information).get(degree, degree)) };
      beta.add(solve(information, Matrix.sub(totals, nodes.transpose().mmul(masses))));
    }
  }

  for (const [degree, parameters, lambda] of [
    [3, zeros("abcd"), CUBIC],
    [3, ["a = 1", "b = 1", "c = 1 in (-100, 100)", "d = 1"], "exp(a + t * (b + t * (c + d * t)))"],
    [4, zeros("abcfd"), "exp(a + b * t + c * t^2 + f * t^3 + d * t^4)"],
  ]) {
    it(`gives Newton's estimate and standard error for ${lambda}`, () => {
      const { loglik, top, se } = newton(degree);
      const result = fit(inYears(parameters, lambda), years);
      assert.deepEqual(codes(result), []);
      assertClose(result.data.loglik, loglik, 0, 1e-3);
      assertClose(result.data.params.d.value * 15 ** degree, top, 0, 1e-3);
      assertClose(result.data.params.d.se * 15 ** degree, se, 2e-3);
      assert.ok(result.data.evaluations < 30);
    });
  }

  it("writes estimates that give the same likelihood", () => {
    const text = inYears(zeros("abc"), "exp(a + b * t + c * t^2)");
    const written = applyFix(text, fit(text, years).edit);
    assertClose(run("loglik", written, { "a.csv": years }).data.loglik, newton(2).loglik, 0, 1e-3);
  });

  it("fits in UTM metres", () => {
    const window = ["x 0 to 1", "y 4200000 to 4210000"];
    const catalog = csv(
      "x,y",
      centred.map((u) => [0.5, 4205000 + 5000 * u]),
    );
    const { data } = fit(study(window, zeros("abc"), "exp(a + b * y + c * y^2)"), catalog);
    assertClose(data.loglik, newton(2, 1e4).loglik, 0, 1e-3);
  });

  it("keeps a declared bound", () => {
    assert.ok(newton(3).top < 0);
    const { data } = fit(inYears([...zeros("abc"), "d = 0 in [0, 1]"], CUBIC), years);
    assert.deepEqual([data.params.d.value, data.params.d.status], [0, "lowerBound"]);
    assertClose(data.loglik, newton(2).loglik, 0, 1e-3);
    assertClose(data.params.c.se * 15 ** 2, newton(2).se, 2e-3);
  });

  it("says so when no numbers can hold the estimates", () => {
    for (const [parameters, lambda] of [
      [zeros("abcdfgh"), "exp(a + b * t + c * t^2 + d * t^3 + f * t^4 + g * t^5 + h * t^6)"],
      [["mu = 1 in (0, inf)", ...zeros("bc")], "mu * exp(b * t + c * t^2)"],
    ]) {
      const { data, warnings, edit } = fit(inYears(parameters, lambda), years);
      assert.deepEqual([data.converged, edit], [false, undefined]);
      assert.match(warnings[0].message, /from the middle of the window/);
    }
  });
});

describe("a fit that runs away", () => {
  const window = ["time 0 to 1000"];
  const kernel = (...more) => ["mu = 0.05 in (0, inf)", "c = 0.01 in (0, inf)", ...more];
  const OMORI = "mu + past(K * omori(dt, c, p))";
  const heavy = study(window, kernel("K = 0.045 in (0, inf)", "p = 0.8 in (0, inf)"), "mu + past(K / (dt + c)^p)");

  function assertDiverges(result, verdict, remedy) {
    assert.deepEqual([result.data.converged, result.edit], [false, undefined]);
    assert.match(result.verdict, verdict);
    assert.match(result.warnings.find(({ code }) => code === "not-converged").message, remedy);
  }

  it("names a productivity that grows as p falls to 1, and its remedy works", () => {
    const catalog = simulatedCsv(heavy.replace("mu = 0.05", "mu = 0.2"), {}, 2);
    for (const [K, p] of [
      [0.5, 1.2],
      [4e8, 1.0000000002],
    ]) {
      const result = fit(study(window, kernel(`K = ${K} in (0, inf)`, `p = ${p} in (1, inf)`), OMORI), catalog);
      assertDiverges(result, /no finite estimates: K grows without limit as p falls to 1/, /K \/ \(dt \+ c\)\^p/);
    }
    const { converged, params } = fit(heavy, catalog).data;
    assert.ok(converged && params.p.value < 1);
  });

  for (const [truth, bounds, status] of [
    [heavy.replace("mu = 0.05", "mu = 0.2"), "[1.1, inf)", "lowerBound"],
    [study(window, [], "0.1 + past(0.25 * (dt < 2))"), "(1, 10]", "upperBound"],
  ]) {
    it(`leads on to a fit with p in ${bounds}, which converges`, () => {
      const catalog = simulatedCsv(truth, {}, status === "lowerBound" ? 2 : 1);
      const text = study(window, kernel("K = 0.5 in (0, inf)", "p = 1.2 in (1, inf) # usual"), OMORI);
      const { next } = run("fit", text, { "a.csv": catalog }, {}, { views: true }).guidance;
      const bounded = applyFix(text, next.edit);
      assert.equal(bounded, text.replace("(1, inf)", bounds));
      const { converged, params } = fit(bounded, catalog).data;
      assert.deepEqual([next.analysis, converged, params.p.status], ["fit", true, status]);
    });
  }

  it("comes back from a start on the ridge when there is a maximum", () => {
    const from = (K, p) => study(window, kernel(`K = ${K} in (0, inf)`, `p = ${p} in (1, inf)`), OMORI);
    const catalog = simulatedCsv(from(0.6, 1.3), {}, 1);
    const { converged, loglik } = fit(from(4e8, 1.0000000002), catalog).data;
    assert.ok(converged);
    assertClose(loglik, fit(from(0.6, 1.3), catalog).data.loglik, 0, 1e-3);
  });

  it("names a power law that becomes an exponential", () => {
    const catalog = simulatedCsv(study(window, [], "0.1 + past(0.25 * (dt < 2))"), {}, 1);
    const result = fit(study(window, kernel("K = 0.5 in (0, inf)", "p = 1.2 in (1, inf)"), OMORI), catalog);
    assertDiverges(result, /p grows? without limit/, /an exponential/);
  });

  it("names the log rate of a period without events", () => {
    const result = fit(study(window, ["a = 0", "b = 0"], "exp(a + b * (t > 500))"), timesCsv([10, 200, 300]));
    assertDiverges(result, /b falls without limit/, /a rate of zero/);
  });
});
