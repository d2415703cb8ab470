import assert from "node:assert/strict";
import { plainHost } from "../../../src/core/host";
import { sumByExponentials } from "../../../src/core/model/sums/fast/exponentials";
import { sumWithinReach } from "../../../src/core/model/sums/fast/finite-reach";
import { SourceTree } from "../../../src/core/model/sums/fast/source-tree";
import { pairSumOf } from "../../../src/core/model/sums/pair-sum";
import { pointEvaluator, sceneOf } from "../../../src/core/model/sums/scene";
import { Random } from "../../../src/core/numerics/random";
import { recombine } from "../../../src/core/numerics/recombination";
import { assertClose } from "../../support/close";
import { modelFrom, pointsFrom } from "../../support/intensity";
import { run } from "../../support/run";
import { csvFrom } from "../../support/study";

const { exp, log, PI } = Math;
const BOX = "x 0 to 1\ny 0 to 1\ntime 0 to 1000";

/** Bursts of aftershocks, with some tied times. */
function clustered(count) {
  const random = new Random("clustered", count);
  const events = [];
  while (events.length < count) {
    const parent = events.length && random.uniform() < 0.7 ? events[random.index(events.length)] : undefined;
    const near = (centre) => centre + (0.002 * random.between(-1, 1)) / random.uniform() ** 0.7;
    const place = parent ? { x: near(parent.x), y: near(parent.y) } : { x: random.uniform(), y: random.uniform() };
    const t = Number((parent ? parent.t + 0.01 / random.uniform() ** 3 - 0.01 : random.between(-50, 1000)).toFixed(3));
    if (t < 1000) events.push({ t, ...place, m: Number((-log(random.uniform()) / 2.3).toFixed(1)) });
  }
  return events.sort((a, b) => a.t - b.t);
}

function setUp(body, values, window, events) {
  const parameters = Object.entries(values).map(([name, value]) => `param ${name} = ${value}`);
  const model = modelFrom(`${parameters.join("\n")}\nlambda = 0.5 + past(${body})`, {
    window,
    events,
    host: plainHost(),
  });
  const { scene, program } = model.intensity();
  return { scene, program, term: program.triggeredTerms[0], derivatives: program.derivatives };
}

/** Holds sums to the plain loop, and their derivatives to its central differences. */
function assertSums(columns, points, events, summand, values, tolerance, slopeTolerance) {
  const names = Object.keys(values);
  const plain = (point, at) =>
    events.reduce(
      (sum, e) =>
        e.t < point.t ? sum + summand(point.t - e.t, (point.x - e.x) ** 2 + (point.y - e.y) ** 2, e.m, at) : sum,
      0,
    );
  points.forEach((point, i) => {
    const [sum, row] = [plain(point, values), columns.map((column) => column[i])];
    assertClose(0.5 + row[0], 0.5 + sum, tolerance);
    names.forEach((name, k) => {
      const [up, down] = [1e-5, -1e-5].map((step) => plain(point, { ...values, [name]: values[name] * (1 + step) }));
      const [found, expected] = [row[k + 1] * values[name], (up - down) / 2e-5];
      assert.ok(Math.abs(found - expected) <= slopeTolerance * (0.5 + sum), `by ${name}: ${found} for ${expected}`);
    });
  });
}

const asPoints = (points) => pointsFrom(points.map(({ t, x = 0.5, y = 0.5 }) => [t, x, y]));

describe("sums in time alone, by exponentials", () => {
  const events = clustered(1500).map(({ t, m }) => ({ t, m }));
  const points = [{ t: 999 }, { t: -60 }, ...events.filter((_, i) => i % 40 === 7)];
  for (const [body, values, summand] of [
    ["K * exponential(dt, b)", { K: 0.5, b: 2 }, (dt, _, m, { K, b }) => K * b * exp(-b * dt)],
    [
      "K * exp(a * m) / (dt + c)^p",
      { K: 0.03, a: 1.1, c: 0.005, p: 1.1 },
      (dt, _, m, { K, a, c, p }) => (K * exp(a * m)) / (dt + c) ** p,
    ],
    ["(m - k) * (1 + dt / c)^-p", { k: -0.2, c: 3, p: 0.2 }, (dt, _, m, { k, c, p }) => (m - k) * (1 + dt / c) ** -p],
    ["omori(dt, c, p)", { c: 20, p: 30 }, (dt, _, m, { c, p }) => ((p - 1) / c) * (1 + dt / c) ** -p],
    ["10^(a * m)", { a: 0.75 }, (dt, _, m, { a }) => 10 ** (a * m)],
  ]) {
    it(body, () => {
      const { scene, term, derivatives } = setUp(body, values, "time 0 to 1000", events);
      assertSums(
        sumByExponentials(scene, term, derivatives)(asPoints(points)),
        points,
        events,
        summand,
        values,
        1e-9,
        1e-7,
      );
    });
  }

  it("gives way to the direct sum under the option exact", () => {
    const events = clustered(1500).filter(({ t }) => t > 0);
    const study = 'catalog "a.csv"\nwindow { time 0 to 1000 }\nmodel m { lambda = 0.5 + past((dt + 0.01)^-1.1) }';
    const plain = events.map(({ t }) =>
      events.reduce((sum, e) => (e.t < t ? sum + (t - e.t + 0.01) ** -1.1 : sum), 0.5),
    );
    const [fast, exact] = [false, true].map((exact) => {
      const { lambda } = run("loglik", study, { "a.csv": csvFrom(events) }, { exact }).data;
      return Math.max(...plain.map((rate, i) => Math.abs(lambda[i] / rate - 1)));
    });
    assert.ok(exact < 1e-13 && fast > 1e-13, `${exact} and ${fast}`);
  });

  it("leaves a kernel that differs between sources", () => {
    const { scene, term } = setUp("exp(-dt * (1 + m))", {}, "time 0 to 1000", events);
    assert.equal(sumByExponentials(scene, term, []), undefined);
  });
});

describe("sums in space and time", () => {
  const events = clustered(6000);
  const points = [{ t: 1000, x: 0.5, y: 0.5 }, ...events.filter((_, i) => i % 150 === 7)];
  const etas = "K * exp(a * m) / (dt + 0.01)^p * powerlaw(r, D * exp(m), 1.5)";
  const etasValues = { K: 0.02, a: 1.2, p: 1.1, D: 1e-5 };
  const etasSummand = (dt, r2, m, { K, a, p, D }) =>
    ((K * exp(a * m)) / (dt + 0.01) ** p) * (0.5 / PI / D / exp(m)) * (1 + r2 / D / exp(m)) ** -1.5;

  for (const [body, values, summand] of [
    ["K * (dt <= 5) * exp(-r^2 / s)", { K: 3, s: 0.1 }, (dt, r2, m, { K, s }) => K * (dt <= 5) * exp(-r2 / s)],
    [
      "K * (r < 0.01 * (1 + m)) / (dt + c)",
      { K: 3, c: 0.1 },
      (dt, r2, m, { K, c }) => (K * (Math.sqrt(r2) < 0.01 * (1 + m))) / (dt + c),
    ],
  ]) {
    it(`skip what is beyond the reach of ${body}`, () => {
      const { scene, term, derivatives } = setUp(body, values, BOX, events);
      assertSums(
        sumWithinReach(scene, term, derivatives)(asPoints(points)),
        points,
        events,
        summand,
        values,
        1e-11,
        1e-7,
      );
    });
  }

  for (const [body, values, summand] of [
    [etas, etasValues, etasSummand],
    [`${etas} * K^20`, { ...etasValues, K: 30 }, (dt, r2, m, at) => etasSummand(dt, r2, m, at) * at.K ** 20],
    [
      "K * exp(-b * dt) * exp(-r^2 / s)",
      { K: 50, b: 0.01, s: 0.02 },
      (dt, r2, m, { K, b, s }) => K * exp(-b * dt - r2 / s),
    ],
    [
      "K * (1 + dt)^-0.5 * exp(-r / s / (1 + m))",
      { K: 9, s: 0.1 },
      (dt, r2, m, { K, s }) => K * (1 + dt) ** -0.5 * exp(-Math.sqrt(r2) / s / (1 + m)),
    ],
  ]) {
    it(`by the tree code, for ${body}`, () => {
      const { scene, program, term, derivatives } = setUp(body, values, BOX, events);
      const sums = SourceTree.of(scene, term, program.background, derivatives).sum(
        derivatives,
        1.5e-5,
      )(asPoints(points));
      assertSums(sums, points, events, summand, values, 1e-5, 2e-4);
    });
  }

  it("meets each earlier event once, however the catalog is cut into epochs", () => {
    // Some epochs have no length, and some points are at the very time at which one ends.
    const tied = events
      .slice(0, 1500)
      .map((event, k) => (k < 300 ? { ...event, t: -60 } : { ...event, t: Math.round(event.t) }));
    const { scene, program, term, derivatives } = setUp(etas, etasValues, BOX, tied);
    const some = [...tied.filter((_, k) => k % 25 === 0), { t: 999, x: 0.5, y: 0.5 }];
    for (const epochSize of [7, 40, 250]) {
      const tree = SourceTree.of(scene, term, program.background, derivatives, epochSize);
      assertSums(tree.sum(derivatives, 0)(asPoints(some)), some, tied, etasSummand, etasValues, 1e-11, 1e-5);
      assertSums(tree.sum(derivatives, 1.5e-5)(asPoints(some)), some, tied, etasSummand, etasValues, 1e-5, 2e-4);
    }
  });

  it("keeps a tree's nodes when the values change, and notices a tolerance that is too loose", () => {
    const { scene, program, term, derivatives } = setUp(etas, etasValues, BOX, events);
    const tree = SourceTree.of(scene, term, program.background, derivatives);
    const at = asPoints(points);
    const moved = (a) => sceneOf(scene.events, { ...scene, values: Float64Array.of(0.02, a, 1.1, 1e-5) });
    const [below, here, above] = [1.29999, 1.3, 1.30001].map((a) => tree.frozenSum(moved(a), derivatives, 1)(at));
    points.forEach((_, i) => assertClose(0.5 + (above[0][i] - below[0][i]) / 2e-5, 0.5 + here[2][i], 1e-6));
    assert.ok(tree.sampledError(at, tree.sum(derivatives, 1)(at)[0]) > 1e-4);
    assert.ok(tree.sampledError(at, tree.sum(derivatives, 0)(at)[0]) < 1e-12);
  });

  for (const K of [2e4, 1e-45, 1e45]) {
    it(`in single precision, with no bias and for a kernel of size ${K}`, () => {
      const values = { ...etasValues, K };
      const { scene, program } = setUp(etas, values, BOX, events);
      const pairSum = pairSumOf(program.summand, [], "single");
      const [t, x, y] = [1000, 1.2, 1.2];
      const inputs = pairSum.pointNodes.map(pointEvaluator(scene, pointsFrom(Array(500).fill([t, x, y]))));
      const ratios = Array.from({ length: 500 }, (_, row) => {
        const [total, e] = [new Float64Array(1), events[row]];
        pairSum.add(scene.sources, row, row + 1, inputs, row, total);
        return total[0] / etasSummand(t - e.t, (x - e.x) ** 2 + (y - e.y) ** 2, e.m, values);
      });
      assertClose(ratios, Array(500).fill(1), 1e-5);
      assertClose(ratios.reduce((a, b) => a + b) / 500, 1, 2e-7);
    });
  }

  for (const [arithmetic, tolerance] of [
    ["tabled", 1e-12],
    ["single", 2e-6],
  ]) {
    it(`take powers from tables when ${arithmetic}, and do without where the exponent or the base is out of their range`, () => {
      const some = events.slice(0, 400);
      const at = pointsFrom([[1000, 0.3, 0.6]]);
      // More exponents than there are tables to keep, and then the first again.
      const exponents = [...Array.from({ length: 20 }, (_, k) => -3.9 + 0.31 * k), -3.9, -9.3];
      for (const c of [0.01, 1e30]) {
        const { scene, program } = setUp("(1 + dt / 100)^p * (c + r^2)^(p / 4)", { p: 1, c }, BOX, some);
        const pairSum = pairSumOf(program.summand, [], arithmetic);
        for (const p of exponents) {
          const moved = sceneOf(scene.events, { ...scene, values: Float64Array.of(p, c) });
          const total = new Float64Array(1);
          pairSum.add(moved.sources, 0, some.length, pairSum.pointNodes.map(pointEvaluator(moved, at)), 0, total);
          const term = (e) => (1 + (1000 - e.t) / 100) ** p * (c + (0.3 - e.x) ** 2 + (0.6 - e.y) ** 2) ** (p / 4);
          assertClose(
            total[0],
            some.reduce((sum, e) => sum + term(e), 0),
            tolerance,
          );
        }
      }
    });
  }

  it("keeps double precision in a coarse intensity whose kernel jumps", () => {
    const tied = Array.from({ length: 1100 }, (_, k) => ({ t: 0.9 * k, x: (k % 10) / 10, y: 0.5 }));
    const [smooth, jumping] = ["exp(-r^2)", "(r <= 0.3)"].map((spread) => {
      const model = modelFrom(`lambda = 1 + past(${spread} / (1 + dt))`, { window: BOX, events: tied });
      return [
        model.intensity({ ...model.intensity().events }, { coarse: true }).atTargets(),
        model.intensity().atTargets(),
      ];
    });
    assert.notDeepEqual(...smooth);
    assertClose(...smooth, 1e-6);
    assert.deepEqual(...jumping);
  });

  it("refuses a kernel that rises with distance", () => {
    const { scene, program, term } = setUp("exp(-dt) * r^2 * exp(-r^2)", {}, BOX, events);
    assert.equal(SourceTree.of(scene, term, program.background, []), undefined);
  });
});

describe("recombination", () => {
  it("keeps each moment with no more points than moments, also where points repeat", () => {
    const random = new Random("recombination");
    for (let trial = 0; trial < 50; trial++) {
      const values = Array.from({ length: 30 }, () => (trial % 2 ? random.index(4) / 4 : random.between(-1, 1)));
      const weights = Float64Array.from(values, () => exp(random.between(-9, 0)));
      const moments = () => [0, 1, 2, 3, 4].map((k) => values.reduce((sum, v, i) => sum + weights[i] * v ** k, 0));
      const before = moments();
      recombine(Float64Array.from(values.flatMap((v) => [0, 1, 2, 3, 4].map((k) => v ** k))), 5, weights);
      moments().forEach((moment, k) => assert.ok(Math.abs(moment - before[k]) < 1e-10 * before[0]));
      assert.ok(weights.every((weight) => weight >= 0) && weights.filter(Boolean).length <= 5);
    }
  });
});
