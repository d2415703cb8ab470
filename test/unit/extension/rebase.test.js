import assert from "node:assert/strict";
import { rebase } from "../../../src/extension/edits/rebase";

const STUDY = `catalog "a.csv" where m >= 3
window { time 0 to 10 }
let scale = 2
model flat {
  param mu = 0.5 in (0, inf)
  lambda = mu * scale
}
model other { lambda = 7 }
`;
const start = STUDY.indexOf("0.5");
const ESTIMATE = [{ span: { start, end: start + 3 }, text: "0.125" }];

function applied(text) {
  const [edit] = rebase(ESTIMATE, STUDY, text) ?? [];
  return edit && text.slice(0, edit.span.start) + edit.text + text.slice(edit.span.end);
}

describe("Estimates for a study that changed during the fit", () => {
  const harmless = {
    nothing: STUDY,
    "a comment": `# a note\n${STUDY}`,
    layout: STUDY.replace("param mu = ", "param   mu="),
    "line ends": STUDY.replaceAll("\n", "\r\n"),
    "another model": STUDY.replace("= 7", "= 8"),
  };
  for (const [what, text] of Object.entries(harmless)) {
    it(`follow a change to ${what}`, () => assert.equal(applied(text), text.replace("0.5", "0.125")));
  }

  const harmful = {
    "the formula": ["mu * scale", "mu / scale"],
    "a name that the formula uses": ["scale = 2", "scale = 3"],
    "the value itself": ["0.5", "0.6"],
    "a bound": ["inf)", "0.9)"],
    "the window": ["to 10", "to 20"],
    "the filter": [">= 3", ">= 4"],
    "the catalog": ["a.csv", "b.csv"],
    "the model's name": ["flat", "level"],
  };
  for (const [what, [from, to]] of Object.entries(harmful)) {
    it(`are refused after a change to ${what}`, () => assert.equal(applied(STUDY.replace(from, to)), undefined));
  }
});
