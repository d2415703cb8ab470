import { group } from "d3-array";
import type { Direction } from "../../../model/extensions/extensions";
import type { ParameterRole } from "../../../model/extensions/roles";
import { listed } from "../../../phrases";
import type { View } from "../../views/view";
import { freeLevel } from "../mends/background";
import { freeProductivity } from "../mends/kernel";
import { backgroundEvents, backgroundInTime, backgroundMap } from "../residuals/background";
import { countsOf } from "../residuals/bins";
import { magnitudeRange } from "../residuals/offspring";
import { observedIn, type Trial } from "../score/trial";
import { bearingView, magnitudeView, offspringNoun, shapeView } from "./offspring";
import type { Alternative, Suspect } from "./suspect";

function usualView(trial: Trial, role: ParameterRole, id: string): View {
  const { window, events } = trial.intensity;
  const magnitudes = magnitudeRange(events);
  if (role === "background-space" || !window.hasTime) return backgroundMap(trial, id);
  const isCount = role === "level" || (role === "productivity" && !trial.hasParents);
  if (isCount || role === "background-time") return backgroundInTime(trial, id);
  if (role === "anisotropy") return bearingView(trial, id);
  if (role === "magnitude" && magnitudes) return magnitudeView(trial, magnitudes, id);
  return shapeView(trial, role === "spread" ? "r" : "dt", id);
}

function miscount(direction: Direction, noun: string) {
  const counts = { observed: observedIn(direction), expected: direction.integral };
  const ratio = counts.observed / counts.expected;
  return { ratio, finding: `the model expects too ${ratio > 1 ? "few" : "many"} ${noun} (${countsOf(counts)})` };
}

export function level(trial: Trial): Suspect {
  const alternativeOf = (part: "lambda" | "background"): Alternative => {
    const direction = part === "lambda" ? trial.whole : trial.spontaneous;
    const { ratio, finding } = miscount(direction, part === "lambda" ? "events" : backgroundEvents(trial));
    return {
      directions: [direction],
      explain: () => ({
        finding,
        advice: "Give the rate a parameter that scales it.",
        mend: freeLevel(trial, part, ratio),
        view: (id) => usualView(trial, "level", id),
      }),
    };
  };
  const parts = trial.background === trial.intensity ? (["lambda"] as const) : (["lambda", "background"] as const);
  return { id: "level", alternatives: parts.map(alternativeOf) };
}

export function productivity(trial: Trial, triggered: Direction): Suspect {
  const { ratio, finding } = miscount(triggered, offspringNoun(trial));
  const alternative: Alternative = {
    directions: [triggered],
    explain: ({ estimates: [slope] }) => ({
      finding: trial.hasParents ? finding : `earlier events matter ${slope > 0 ? "more" : "less"} than the model says`,
      advice: "Give the past() terms a parameter that scales them.",
      mend: freeProductivity(trial.hasParents ? ratio : 1),
      view: (id) => usualView(trial, "productivity", id),
    }),
  };
  return { id: "productivity", alternatives: [alternative] };
}

const GOVERNED: Record<ParameterRole, string> = {
  level: "the level of the rate",
  "background-space": "the background's pattern in space",
  "background-time": "the background's course in time",
  productivity: "the number of offspring",
  magnitude: "the effect of the parent's magnitude",
  decay: "the kernel's decay in time",
  spread: "the kernel's spread in space",
  anisotropy: "the kernel's direction",
};

/** The model's own parameters, by the fault that each belongs to. */
export function unfittedParameters(trial: Trial): Suspect[] {
  return Array.from(
    group(trial.parameters, ({ role }) => role),
    ([role, parameters]) => {
      const names = listed(parameters.map(({ name }) => name));
      const explain = () => ({
        finding: `${GOVERNED[role]} is off, because ${names} ${parameters.length > 1 ? "are" : "is"} not at the best value for these events`,
        advice:
          trial.model.isOutOfSample && trial.model.isFitted()
            ? "The training period gave another estimate: the process may have changed, or that period was too short to tell."
            : `Fit the model to estimate ${names}.`,
        view: (id: string) => usualView(trial, role, id),
      });
      return { id: role, alternatives: [{ directions: parameters, explain }] };
    },
  );
}
