import assert from "node:assert/strict";
import { ANALYSES } from "../../../src/core/analysis/jobs/table";
import { applyFix } from "../../../src/core/language/fixes";
import { Random } from "../../../src/core/numerics/random";
import { InputError } from "../../../src/core/problem";
import { assertClose } from "../../support/close";
import { run } from "../../support/run";
import { csvFrom } from "../../support/study";

const random = new Random("workbench");
const EVENTS = Array.from({ length: 40 }, () => ({
  t: random.between(0, 10),
  x: random.uniform(),
  y: random.uniform(),
}));
const [SQUARE, PERIOD] = ["x 0 to 1\ny 0 to 1", "time 0 to 10"];
const HAWKES = "lambda = 3 + past(0.5 * exponential(dt, 2) * gaussian(r, 0.1))";

const studyOf = (window, model, where = "") =>
  `catalog "a.csv" ${where}\nwindow {\n${window}\n}\nmodel a {\n${model}\n}`;
const runOn = (name, window, model, options, events = EVENTS, where) =>
  run(name, studyOf(window, model, where), { "a.csv": csvFrom(events) }, options);

describe("explore", () => {
  // Gutenberg-Richter with b = 1, of which the network sees a tenth as many for each step of 0.1 below 2.
  const magnitudes = Array.from({ length: 25 }, (_, k) => 1.7 + k / 10).flatMap((m) =>
    Array(Math.round(400 * 10 ** (2 - m) * Math.min(1, 10 ** (10 * (m - 2))))).fill(Number(m.toFixed(1))),
  );
  const events = magnitudes.map((m, i) => ({ t: random.between(0, 10), m, quake: Number(i % 50 > 0) }));

  it("estimates completeness from the events below the cut-off too, but from no others that are left out", () => {
    const { data, views } = runOn("explore", PERIOD, "lambda = 1", {}, events, "where m >= 3 and quake == 1");
    assert.equal(data.completeness, 2.2);
    const { counts, magnitudes: bins } = data.frequencies;
    assert.equal(counts[bins.indexOf(2)], events.filter(({ m, quake }) => m === 2 && quake).length);
    assert.equal(data.count, events.filter(({ m, quake }) => m >= 3 && quake).length);
    assert.deepEqual(views[0].handle, { sets: "cut", at: 3 });
    assertClose(views[0].curve.theory[bins.indexOf(2.5)], 0.98 * 400 * 10 ** -0.5, 0.03);
  });

  it("shows both sides of a holdout", () => {
    const { data, verdict, views } = runOn("explore", `${SQUARE}\n${PERIOD}\nholdout from 7`, "lambda = 1");
    assert.equal(data.count, 40);
    assert.match(verdict, new RegExp(`${EVENTS.filter(({ t }) => t >= 7).length} are held out from t = 7`));
    assert.deepEqual(views.at(-1).handle, { sets: "holdout", at: 7 });
  });
});

describe("a model's portrait", () => {
  it("has the λ of the formula at each pixel's middle", () => {
    const { cells } = runOn("rate", `${SQUARE}\n${PERIOD}`, HAWKES, { at: "6", grid: "3x3" }).data;
    const share = (cell, { t, x, y }) =>
      t < 6 ? Math.exp(-2 * (6 - t) - ((cell.x - x) ** 2 + (cell.y - y) ** 2) / 0.02) / (0.02 * Math.PI) : 0;
    assert.equal(cells.length, 9);
    for (const cell of cells)
      assertClose(
        cell.rate,
        EVENTS.reduce((rate, event) => rate + share(cell, event), 3),
        1e-10,
      );
    assert.throws(() => runOn("rate", PERIOD, "lambda = 1", { at: "11" }), /--at must lie in the window's period/);
  });

  it("has the offspring of the kernel's closed form in each bin", () => {
    const { dt } = runOn("triggering", PERIOD, "lambda = 3 + past(0.5 * exponential(dt, 2))").data;
    const mass = ({ low, high }, { t }) => Math.exp(-2 * Math.min(low, 10 - t)) - Math.exp(-2 * Math.min(high, 10 - t));
    assert.ok(dt.length > 3);
    for (const bin of dt)
      assertClose(
        bin.expected,
        EVENTS.reduce((all, event) => all + mass(bin, event) / 2, 0),
        1e-8,
      );
  });
});

describe("the overview", () => {
  it("gives the p of the test that suits the model, with a map and a curve", () => {
    const cases = [
      [`${SQUARE}\n${PERIOD}`, HAWKES, "superthin", {}, "map curve"],
      [PERIOD, "lambda = 9", "rescale", {}, "curve curve"],
      [SQUARE, "lambda = 50 * 0.5^others(r < 0.05)", "summary", { function: "L", model: "a" }, "map curve"],
    ];
    for (const [window, model, test, options, kinds] of cases) {
      const { data, views } = runOn("overview", window, model, { sims: 9 });
      assert.equal(data.p, runOn(test, window, model, { ...options, sims: 9 }).data.p);
      assert.equal(views.map(({ kind }) => kind).join(" "), kinds);
    }
  });
});

describe("the places that sentences name", () => {
  it("are marked where the events pile up, on a plane and across the date line", () => {
    const pile = (x, y) => Array.from({ length: 60 }, () => [x + random.between(0, 0.2), y + random.between(0, 0.2)]);
    const cases = [
      ["x -9 to 1\ny -9 to 1", pile(-4.4, -7.4).map(([x, y]) => ({ x, y })), [-4.3, -7.3]],
      [
        "lon 175 to 185\nlat -9 to 1\nprojection flat_degrees",
        pile(-177.4, -7.4).map(([lon, lat]) => ({ lon, lat })),
        [182.7, -7.3],
      ],
    ];
    for (const [window, events, place] of cases) {
      const { verdict, views } = runOn("intensity", window, "lambda = 1", { bandwidth: 0.3 }, events);
      const [{ x, y, label }] = views[0].places;
      assert.ok(verdict.includes(label));
      assertClose([x, y], place, 0, 0.15);
    }
  });
});

describe("the panel's guidance", () => {
  const studies = {
    "a Poisson model in time": [PERIOD, "lambda = 4"],
    "a Gibbs model": [SQUARE, "lambda = 50 * 0.5^others(r < 0.05)"],
    "a process": [SQUARE, "process = neyman_scott(parents: 8, children: 5, sigma: 0.05)"],
    "a line": [`x 0 to 1\n${PERIOD}`, "lambda = 4"],
  };
  for (const [name, [window, model]] of Object.entries(studies)) {
    it(`disables only what is refused, for ${name}`, () => {
      const { excuses, next } = runOn("explore", window, model).guidance;
      assert.ok("deviance" in excuses && !(next.analysis in excuses));
      for (const { name } of ANALYSES.filter(({ name }) => name in excuses)) {
        assert.throws(() => runOn(name, window, model), InputError, name);
      }
    });
  }
});

describe("a pattern without times", () => {
  // A shaken lattice, in which no two events are nearer than 0.06.
  const regular = Array.from({ length: 100 }, (_, i) => ({
    x: ((i % 10) + random.between(0.3, 0.7)) / 10,
    y: (Math.floor(i / 10) + random.between(0.3, 0.7)) / 10,
    kind: i % 3 ? "oak" : "ash",
  }));
  const clustered = regular.map(({ x, y }) => ({ x: x / 4 + Math.round(x) / 2, y: y / 4 }));

  for (const [window, model, strength] of [
    [SQUARE, "lambda = 100", "gamma"],
    [`${SQUARE}\ntypes kind`, "param mu[kind] = 50 in (0, inf)\nlambda = mu[kind]", "within"],
  ]) {
    it(`that is too regular leads to a model of repulsion, by ${strength}`, () => {
      const { edit, analysis, options } = runOn("overview", window, model, { sims: 99 }, regular).guidance.next;
      const [text, files] = [applyFix(studyOf(window, model), edit), { "a.csv": csvFrom(regular) }];
      assertClose(Number(/r < ([\d.]+)/.exec(text)[1]), 0.075, 0, 0.02);
      const { converged, params } = run(analysis, text, files, options).data;
      assert.ok(converged && params[strength].value < 0.3);
      assert.notEqual(run("voronoi", text, files, options).guidance.next.analysis, "diagnose");
    });
  }

  it("is not said to fail a Gibbs model by Poisson's law", () => {
    const model = "lambda = 3000 * 0.01^others(r < 0.07)";
    assert.match(runOn("pixels", SQUARE, model, {}, regular).verdict, /expects too .* may well be chance/);
    const { verdict, details } = runOn("variogram", SQUARE, model, {}, regular);
    assert.doesNotMatch([verdict, ...details].join(), /(near|about) 1\b/);
  });

  it("that is clustered, or random, leads to the score tests", () => {
    for (const events of [clustered, EVENTS.map(({ x, y }) => ({ x, y }))]) {
      const { edit, guidance } = runOn("overview", SQUARE, `lambda = ${events.length}`, { sims: 99 }, events);
      assert.deepEqual([edit, guidance.next.analysis], [undefined, "diagnose"]);
    }
    const miscounted = runOn("overview", SQUARE, "lambda = 10", { sims: 99 }, EVENTS);
    assert.deepEqual([miscounted.rejected, miscounted.edit], [true, undefined]);
  });
});
