import assert from "node:assert/strict";
import { sum } from "../../../src/core/numerics/statistics";
import { assertClose } from "../../support/close";
import { diagnose, SPACE, TIME, twinRows, uniformRows, withoutSpace, withoutTime } from "./patterns";

describe("summary functions", () => {
  const MARKED = [
    { x: 0.5, y: 0.5, kind: "oak" },
    { x: 0.55, y: 0.5, kind: "oak" },
    { x: 0.5, y: 0.35, kind: "ash" },
    { x: 0.02, y: 0.9, kind: "ash" },
  ];
  const summary = (options, rows = MARKED) => diagnose("summary", "4", rows, { sims: 0, ...options }, SPACE);
  const observed = (options, rows) => summary(options, rows).data.observed;

  it("give K and L by hand, in the order of the distances as listed", () => {
    assertClose(observed({ function: "K", r: [0.155, 0.1, 0.2] }), [4 / 12, 2 / 12, 6 / 12], 0, 1e-9);
    assertClose(observed({ function: "L", r: [0.1] }), [Math.sqrt(1 / 6 / Math.PI) - 0.1], 0, 1e-9);
  });

  it("leave events near the boundary out of G", () => {
    assertClose(observed({ function: "G", r: [0.01, 0.05, 0.16] }), [0, 2 / 3, 1], 0, 1e-9);
    assertClose(observed({ function: "G", r: [0.16], edge: "none" }), [3 / 4], 0, 1e-9);
  });

  it("give F and J from the area of a disc", () => {
    const ash = { to: 'kind == "ash"', r: [0.1] };
    const rows = MARKED.slice(0, 3);
    const f = (Math.PI * 0.01) / 0.64;
    assertClose(observed({ function: "F", ...ash }, rows), [f], 0, 0.002);
    assertClose(observed({ function: "J", from: 'kind == "oak"', ...ash }, rows), [1 / (1 - f)], 0, 0.003);
  });

  it("measure from one kind of event to another", () => {
    const marks = { from: 'kind == "oak"', to: 'kind == "ash"', r: [0.1, 0.155, 0.16] };
    assertClose(observed({ function: "G", ...marks }), [0, 0.5, 1], 0, 1e-9);
    assertClose(observed({ function: "K", ...marks }), [0, 1 / 4, 2 / 4], 0, 1e-9);
  });

  it("reject complete randomness for clustered events", () => {
    for (const name of ["K", "G", "J"]) {
      const { verdict } = summary({ function: name, sims: 39, r: [0.005, 0.01, 0.02] }, withoutTime(twinRows(200)));
      assert.match(verdict, /^Complete randomness is rejected .*too clustered at distances up to/);
    }
  });

  it("take a model as the null, even one without an intensity", () => {
    const rows = withoutTime(uniformRows(200));
    const clusters = "process = neyman_scott(parents: 20, children: 10, sigma: 0.01)";
    const { verdict } = diagnose("summary", clusters, rows, { function: "L", model: "m", sims: 39 }, SPACE);
    assert.match(verdict, /^Model "m" is rejected .*too regular/);
  });

  it("refuse too few events, and conditions that nothing meets", () => {
    assert.throws(() => summary({ function: "K" }, MARKED.slice(0, 1)), /at least 2 events/);
    assert.throws(
      () => summary({ function: "G", to: 'kind == "elm"' }),
      /No event in the window meets the condition of --to/,
    );
    assert.throws(() => summary({ function: "G", to: "knid == 1" }), /kind/);
  });
});

describe("weighted statistics", () => {
  const ROWS = uniformRows(60).map((row) => ({ ...row, x: 0.3 + 0.4 * row.x, y: 0.3 + 0.4 * row.y }));
  const MODEL = "(20 + 40 * t) * 2 * x";
  const WINDOW = `${SPACE}\ntime 0 to 2`;
  const inTime = ({ t }) => 1 / (20 + 40 * t);
  const inSpace = (row) => inTime(row) / (2 * row.x);
  const weighted = (options, rows = ROWS) => diagnose("weighted", MODEL, rows, { sims: 0, ...options }, WINDOW).data;
  const pairSum = (weight, near) =>
    sum(ROWS.flatMap((a) => ROWS.filter((b) => a !== b && near(a, b)).map((b) => weight(a) * weight(b))));

  it("give K and the correlation integrals by brute force", () => {
    const close = pairSum(inSpace, (a, b) => Math.hypot(a.x - b.x, a.y - b.y) <= 0.2);
    assertClose(weighted({ statistic: "K", r: [0.2] }).observed, [close / 4], 0, 1e-9);
    assertClose(weighted({ statistic: "correlation", r: [0.2] }).observed, [close / 4], 0, 1e-9);
    const soon = pairSum(inTime, (a, b) => Math.abs(a.t - b.t) <= 0.1);
    assertClose(weighted({ statistic: "correlation", in: "time", r: [0.1] }).observed, [soon / 4], 0, 1e-7);
  });

  it("give the periodogram by brute force", () => {
    const ordinate = (j) => {
      const part = (wave) => sum(ROWS.map((row) => inTime(row) * wave(Math.PI * j * row.t)));
      return (part(Math.cos) ** 2 + part(Math.sin) ** 2) / sum(ROWS.map((row) => inTime(row) ** 2));
    };
    assertClose(weighted({ statistic: "spectrum", frequencies: 5 }).observed, [1, 2, 3, 4, 5].map(ordinate), 0, 1e-6);
  });

  it("give R/S and the autocorrelation by hand", () => {
    const temporal = (options) =>
      diagnose("weighted", "1", [{ t: 0.1 }, { t: 0.2 }, { t: 0.6 }], { sims: 0, ...options }, TIME).data.observed;
    // In one block the surplus runs from −0.3 to 1.4; of two, only the first counts, from −0.4 to 1.2.
    assertClose(temporal({ statistic: "rs", blocks: [1, 2] }), [1.7 / Math.sqrt(3), 1.6 / 2], 0, 1e-9);
    // The bins hold 2, 0, 1, 0.
    assertClose(temporal({ statistic: "autocorrelation", bins: 4 }), [-1.3125 / 2.75], 0, 1e-9);
  });

  it("give a dimension near 2 and a Hurst exponent near a half for a true model", () => {
    const slopes = (statistic) => diagnose("weighted", "3000", uniformRows(3000), { statistic, sims: 0 }).data;
    assertClose(slopes("correlation").dimension, 2, 0, 0.08);
    assertClose(slopes("rs").hurst, 0.5, 0, 0.1);
  });

  it("name the period of a cycle that the model lacks", () => {
    const rows = withoutSpace(uniformRows(600).filter(({ t, x }) => x < 0.5 + 0.5 * Math.sin(50 * Math.PI * t)));
    const { verdict } = diagnose("weighted", "300", rows, { statistic: "spectrum", sims: 99 }, TIME);
    assert.match(verdict, /is rejected .*period of 0\.04 /);
  });

  it("refuse an infinite weight, and a statistic that the study cannot have", () => {
    assert.throws(() => diagnose("weighted", "x > 0.5", ROWS, { statistic: "K" }), /λ is 0 at the event on line \d+/);
    assert.throws(() => diagnose("weighted", "9", withoutSpace(ROWS), { statistic: "K" }, TIME), /can use correlation/);
  });
});
