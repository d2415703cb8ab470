import assert from "node:assert/strict";
import { Random } from "../../../src/core/numerics/random";
import { assertClose } from "../../support/close";
import { run } from "../../support/run";
import { csvFrom } from "../../support/study";

const { log, log10 } = Math;
const HEADER = "lon,lat,mag,time_string,depth,catalog_id,event_id";
const row = ([lon, m, id, day = 2]) => `${lon},0.5,${m},2020-01-0${day}T03:04:05.678,8,${id},`;
/** Five catalogs on three cells, of which the third is never reached. Catalogs 1 and 4 are empty in the window. */
const SIMULATED = [[10.5, 3, 0], [10.5, 3.15, 0], [11.5, 3, 0], [10.5, 3.05, 2], [11.5, 3.1, 3], [10.2, 3, 3], [10.5, 2.9, 1], [20, 3, 1], [10.5, 3, 1, 9]]; // prettier-ignore

function given(
  observed,
  options,
  { file = [HEADER, ...SIMULATED.map(row)], count = 5, where = "m >= 3", analysis = "csep" } = {},
) {
  const text = `catalog "c.csv" where ${where}\nwindow {\nlon 10 to 13\nlat 0 to 1\ntime 2020-01-01 to 2020-01-04\n}
    model m { process = catalogs("sims.csv", count: ${count}) }`;
  const events = observed.map(([lon, m], i) => `2020-01-02T0${i}:1${i}:07,${lon},0.${i + 3}1,${m},quake`);
  const files = {
    "c.csv": ["time,lon,lat,mag,type", ...events, "2021-01-01,10,0,3,quake"].join("\n"),
    "sims.csv": file.join("\n"),
  };
  return run(analysis, text, files, { model: "m", ...(analysis === "csep" && { cell: 1 }), ...options });
}

describe("the tests of simulated catalogs", () => {
  const OBSERVED = [[10.1, 3.1], [11.9, 3.12]]; // prettier-ignore

  it("give the statistics and quantiles of their definitions", () => {
    const { N, PL, S, M } = given(OBSERVED).data;
    assertClose([N.observed, N.expected, N.atLeast, N.atMost], [2, 1.2, 0.4, 0.8], 1e-12);
    // The mean counts are 0.8 and 0.4; catalogs 0 and 3 are no likelier than the observed one.
    assertClose([PL.statistic, PL.quantile], [log(0.8 * 0.4) - 1.2, 2 / 5], 1e-12);
    assertClose([S.statistic, S.quantile], [log(2 / 9) / 2, 1 / 3], 1e-12);
    assertClose([M.statistic, M.quantile], [log10(1 + 4 / 3) ** 2 + (log10(3) - log10(1 + 2 / 3)) ** 2, 1], 1e-12);
  });

  it("say when they leave out an event in a cell that no catalog reached", () => {
    const { data, details } = given([...OBSERVED, [12.5, 3]]);
    assertClose([data.unreached, data.N.observed, data.PL.statistic], [1, 3, log(0.8 * 0.4) - 1.2], 1e-12);
    assert.match(details.join(), /No catalog reached the cell of 1 event \(line 4\)/);
  });

  it("read pyCSEP's rows for empty catalogs, with or without a header", () => {
    const rows = [",,,,,1,", ...SIMULATED.slice(0, 6).map(row), ",,,,,4,"];
    for (const file of [rows, [HEADER, ...rows]])
      assert.deepEqual(given(OBSERVED, {}, { file }).data, given(OBSERVED).data);
  });

  it("hold simulated events to the conditions that they can be held to", () => {
    const { data, warnings } = given(OBSERVED, {}, { where: 'type == "quake" and m >= 3.1' });
    assertClose(data.N.expected, 0.4, 1e-12);
    assert.match(warnings.map(({ message }) => message).join(), /sims.csv lack a value.*taken to meet it/);
    assertClose(given(OBSERVED, { minMagnitude: 3.1 }).data.N.expected, 0.4, 1e-12);
  });

  it("test a period without events by its number", () => {
    const { data, verdict } = given([]);
    assertClose([data.N.atMost, data.PL.statistic], [0.4, -1.2], 1e-12);
    assert.match(verdict, /cannot be judged/);
  });

  it("refuse a count that is too small, a bad row, and a file without numbers of catalogs", () => {
    assert.throws(() => given(OBSERVED, {}, { count: 3 }), /line 6: .*catalog 3, but 3 catalogs.*0 to 2/);
    const file = [HEADER, ...SIMULATED.map(row), row(["east", 3, 4])];
    assert.throws(() => given(OBSERVED, {}, { file }), /line 11: "east".*Correct the row\.$/);
    assert.throws(() => given(OBSERVED, {}, { file: ["time,lon,lat", "2020-01-02T01:00,10,0"] }), /catalog_id/);
  });

  it("warn of a window that outruns the catalogs", () => {
    const file = [HEADER, ...Array.from({ length: 100 }, (_, i) => row([10.5, 3, i % 5]))];
    assert.match(
      given(OBSERVED, {}, { file })
        .warnings.map(({ message }) => message)
        .join(),
      /No catalog.*the last 62%/,
    );
  });

  it("use each catalog once as the null of an envelope", () => {
    const { data, details } = given(OBSERVED, { function: "F", sims: 199 }, { analysis: "summary" });
    assert.match(details.join(), /only 5 catalogs/);
    assertClose(6 * data.p, Math.round(6 * data.p), 1e-12);
  });
});

const HAWKES =
  "lambda = 1.5 + past(0.6 * exponential(dt, 2) * gaussian(r, 0.03))\nmarks m = gutenberg_richter(b: 1, min: 3)";
const study = (end, models, catalog = 'catalog "c.csv" where m >= 3') =>
  `${catalog}\nwindow {\nx 0 to 1\ny 0 to 1\ntime 0 to ${end}\n}\n` +
  Object.entries(models)
    .map(([name, body]) => `model ${name} {\n${body}\n}`)
    .join("\n");
const drawn = (end, body, seed) => ({ "c.csv": run("simulate", study(end, { body }, ""), {}, { seed }).csv });

describe("csep of a model that is simulated", () => {
  it("has p-values that hold their level with few catalogs and many empty cells", () => {
    const results = Array.from(
      { length: 100 },
      (_, seed) =>
        run("csep", study(6, { m: HAWKES }), drawn(6, HAWKES, seed), { sims: 19, seed: 1000 + seed }, { data: true })
          .data,
    );
    for (const name of ["PL", "S", "M"]) {
      assertClose(results.filter((tests) => tests[name].p <= 0.25).length, 25, 0, 3 * Math.sqrt(100 * 0.25 * 0.75));
    }
    assert.ok(results.filter(({ S }) => S.quantile <= 0.25).length > 45, "the published quantile is biased here");
  }).timeout(120_000);

  it("forecasts from the events before the period alone", () => {
    const rows = (later) => ({ "c.csv": csvFrom([{ t: 4.9, x: 0.5, y: 0.5, m: 3 }, ...later]) });
    const expected = (later) =>
      run("csep", study(8, { m: HAWKES }), rows(later), { start: "5", sims: 800 }).data.N.expected;
    assert.equal(expected([{ t: 5, x: 0.2, y: 0.2, m: 6 }]), expected([]));
    // The mean rate relaxes to 1.5/0.4 at the rate 2 · 0.4; the region's edge loses some 5% of offspring.
    const unbounded = 3.75 * 3 + ((1.5 + 1.2 * Math.exp(-0.2) - 3.75) * (1 - Math.exp(-2.4))) / 0.8;
    assertClose(expected([]), 0.96 * unbounded, 0.05);
  }).timeout(60_000);

  it("tests all models at once, each with its interval and its gain", () => {
    const models = {
      flat: "lambda = 3",
      slope: "lambda = 6 * x",
      high: "lambda = 12 * x",
      broken: 'lambda = forecast("lost.csv")',
    };
    const { data, verdict, details, views } = run(
      "csep",
      study(40, models),
      drawn(40, `${models.slope}\n${HAWKES.split("\n")[1]}`, 1),
      { cell: 0.25 },
    );
    assert.match(
      verdict,
      /reject "high", but not "flat" and "slope"\. That is no ranking.* By the T-test "slope" is better than "flat"/,
    );
    assert.match(details.join(), /"broken" is left out/);
    const [counts, gains] = ["csep-N", "csep-gains"].map((id) => views.find((view) => view.id === id).curve);
    assert.deepEqual(
      [counts.x.categories, [...counts.flagged.points]],
      [
        ["flat", "slope", "high"],
        [0, 0, 1],
      ],
    );
    // On four columns the slope's shares are 1, 3, 5 and 7 sixteenths.
    const gain = [1, 3, 5, 7].reduce((sum, k) => sum + (k / 16) * log(k / 4), 0);
    assert.ok(gains.envelope.low[0] < gain && gain < gains.envelope.high[0]);
    assert.equal(data.models[1].T.gain, gains.observed[0]);
  }).timeout(60_000);
});

describe("csep --step", () => {
  it("finds the quantiles of a true model uniform, and those of a Poisson model of clustered events not", () => {
    const text = study(240, { hawkes: HAWKES, flat: "lambda = 3.4" });
    const [hawkes, flat] = ["hawkes", "flat"].map((model) =>
      run("csep", text, drawn(240, HAWKES, 3), { model, step: 2, sims: 39, cell: 0.25 }),
    );
    assert.deepEqual([hawkes.data.periods.length, hawkes.rejected, flat.rejected], [120, false, true]);
    assert.deepEqual(Object.keys(hawkes.data.uniformity), ["N", "S", "M"]);
  }).timeout(120_000);

  const table = (rateOf) =>
    csvFrom(
      Array.from({ length: 600 }, (_, i) => ({
        start: i >> 1,
        end: (i >> 1) + 1,
        x_min: (i % 2) / 2,
        x_max: (i % 2) / 2 + 0.5,
        y_min: 0,
        y_max: 1,
        rate: rateOf(i),
      })),
    );
  const random = new Random("rates");
  const rates = Array.from({ length: 600 }, () => random.exponential() / 3);
  const tables = {
    "true.csv": table((i) => rates[i]),
    "low.csv": table((i) => rates[i] / 2),
    "flat.csv": table(() => 1 / 3),
  };
  const models = Object.fromEntries(
    ["true", "low", "flat"].map((name) => [`${name}_`, `lambda = forecast("${name}.csv")`]),
  );
  const stepped = (options) => {
    const events = run("simulate", study(300, models, ""), tables, { model: "true_" }).csv;
    return run(
      "csep",
      study(300, models, 'catalog "c.csv"'),
      { ...tables, "c.csv": events },
      { step: 1, sims: 19, ...options },
    );
  };

  it("allows for counts that are mostly zero, and names the direction of a bias", () => {
    assert.equal(stepped({ model: "true_" }).rejected, false);
    assert.match(stepped({ model: "low_" }).verdict, /tends to expect too few events \(N-test\)\.$/);
  }).timeout(60_000);

  it("has the gain in bins of space and time, which for two tables is that of the likelihoods", () => {
    const events = run("simulate", study(300, models, ""), tables, { model: "true_" }).csv;
    const [first, second] = ["true_", "flat_"].map(
      (model) => run("loglik", study(300, models, 'catalog "c.csv"'), { ...tables, "c.csv": events }, { model }).data,
    );
    assertClose(
      stepped({ model: "true_", against: "flat_", sims: 0 }).data.T.gain,
      (first.loglik - second.loglik) / first.n,
      1e-9,
    );
  }).timeout(60_000);

  it("counts an event on a boundary once, and ends with a shorter period", () => {
    const events = csvFrom([0, 2, 5].map((t) => ({ t, x: 0.3, y: 0.3 })));
    const { periods } = run(
      "csep",
      study(5, models, 'catalog "c.csv"'),
      { ...tables, "c.csv": events },
      { model: "flat_", step: 2 },
    ).data;
    assert.deepEqual(
      periods.map(({ end, N }) => [end, N.observed]),
      [
        [2, 1],
        [4, 1],
        [5, 1],
      ],
    );
    assertClose(
      periods.map(({ N }) => N.expected),
      [4 / 3, 4 / 3, 2 / 3],
      1e-12,
    );
  });
});
