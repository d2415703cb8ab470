// Small studies for the tests of the diagnostics.
import { Random } from "../../../src/core/numerics/random";
import { run } from "../../support/run";
import { csvFrom } from "../../support/study";

export const SPACE = "x 0 to 1\n y 0 to 1";
export const TIME = "time 0 to 1";

/** Runs a command on rows of {t, x, y, …} in the unit cube, under a model given as its formula or its whole body. */
export function diagnose(command, model, rows, options = {}, window = `${SPACE}\n${TIME}`) {
  const body = /^(lambda|process|param)/.test(model) ? model : `lambda = ${model}`;
  const text = `catalog "events.csv"\nwindow {\n${window}\n}\nmodel m {\n${body}\n}\n`;
  return run(command, text, { "events.csv": csvFrom(rows) }, options);
}

export function uniformRows(count, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => ({ t: random.uniform(), x: random.uniform(), y: random.uniform() }));
}

/** Each event has a twin close by in space and time. */
export function twinRows(count) {
  const inwards = (value, step) => value + (value < 0.5 ? step : -step);
  return uniformRows(count / 2).flatMap((row) => [row, { ...row, t: inwards(row.t, 1e-4), x: inwards(row.x, 0.004) }]);
}

export const withoutTime = (rows) => rows.map(({ x, y }) => ({ x, y }));
export const withoutSpace = (rows) => rows.map(({ t }) => ({ t }));
