import { Random } from "../../../src/core/numerics/random";
import { firstModelFrom } from "../../support/study";

export const csv = (header, rows) => [header, ...rows.map((row) => row.join(","))].join("\n");

/** A catalog simulated from the first model of a study, whose own catalog is ignored. */
export function simulatedCsv(text, files, seed) {
  const { study, model } = firstModelFrom(text.replace(/^catalog .*$/m, ""), files);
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
