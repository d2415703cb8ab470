import assert from "node:assert/strict";
import { plainHost } from "../../../src/core/host";
import { createModel } from "../../../src/core/model/model";
import { Random } from "../../../src/core/numerics/random";
import { studyFrom } from "../../support/study";

export function near(actual, expected, relative, absolute = 0) {
  const slack = relative * Math.abs(expected) + absolute;
  assert.ok(Math.abs(actual - expected) <= slack, `${actual} is not within ${slack} of ${expected}`);
}

export const total = (values) => values.reduce((sum, value) => sum + value, 0);

export const csv = (header, rows) => [header, ...rows.map((row) => row.join(","))].join("\n");

export function modelFrom(text, files, host = plainHost()) {
  const study = studyFrom(text, files, host);
  return { study, model: createModel(study, study.checked.models[0], host) };
}

/** A catalog simulated from the first model of a study, whose own catalog is ignored. */
export function simulatedCsv(text, files, seed) {
  const { study, model } = modelFrom(text.replace(/^catalog .*$/m, ""), files);
  const events = model.simulate(new Random(seed));
  const columns = Object.entries({
    t: study.window.hasTime && events.t,
    x: study.window.hasSpace && events.x,
    y: study.window.hasSpace && events.y,
    m: events.marks.get("m"),
  }).filter(([, values]) => values);
  const rows = Array.from(events.targets, (i) => columns.map(([, values]) => values[i]));
  return csv(columns.map(([name]) => name).join(","), rows);
}
