// What the panel offers after a result, and what it disables.
import type { Space } from "../../geometry/types";
import type { CheckedModel } from "../../language/checked";
import { sumsOver } from "../../language/formulas";
import type { Study } from "../../study/types";
import {
  type Analysis,
  CHECK_THE_MODEL,
  type NextStep,
  type OptionValues,
  type Outcome,
  type Tab,
} from "../framework/analysis";
import type { Result } from "../framework/result";
import { ANALYSES } from "./table";

const WHERE: Record<Space, string> = { plane: "", line: "on a line", volume: "in a volume", sphere: "on the sphere" };

const MODELS: Record<
  NonNullable<Tab["model"]>,
  { count?: number; is(model: CheckedModel): unknown; wanted: string }
> = {
  any: { is: () => true, wanted: "a model" },
  rate: { is: ({ lambda }) => lambda, wanted: "a model with a lambda" },
  ordered: {
    is: (model) => model.lambda && !sumsOver(model, "others"),
    wanted: "a model with a lambda and no others()",
  },
  past: { is: (model) => sumsOver(model, "past"), wanted: "a model with past()" },
  rivals: { count: 2, is: ({ lambda }) => lambda, wanted: "two models with a lambda" },
};

function excuseFor({ needs, spaces, tab }: Analysis<never>, { window, reading, checked }: Study): string | undefined {
  const { space } = window.region;
  if (space !== "plane" && !spaces?.includes(space)) return `Its theory does not hold ${WHERE[space]}.`;
  if (needs.includes("catalog") && !reading) return "It needs a catalog, and the study names none.";
  if (needs.includes("space") && !window.hasSpace) return "It works in space, and the window has no region.";
  if (needs.includes("time") && !window.hasTime) return "It works in time, and the window has none.";
  if (!tab.model) return undefined;
  const { count = 1, is, wanted } = MODELS[tab.model];
  return checked.models.filter(is).length < count ? `It needs ${wanted} in the study.` : undefined;
}

const COMPARE: NextStep = { analysis: "compare", label: "Compare the models" };
const FORECAST: NextStep = { analysis: "forecast", label: "Forecast" };
const HOLD_OUT: NextStep = { analysis: "explore", label: "Hold out later events, for a fair test" };

/** From the most fitting step to the least. */
function usualSteps({ name, tab }: Analysis<never>, { rejected, edit }: Outcome, study: Study): NextStep[] {
  const { models } = study.checked;
  const predicting = study.window.hasTime ? [study.training ? FORECAST : HOLD_OUT] : [];
  const onward = [...(models.length > 1 ? [COMPARE] : []), ...predicting];
  const why = { analysis: "diagnose", label: rejected ? "Find out why" : "Test for each kind of fault" };
  // Studies grow downwards, from the simplest model.
  const latest = models.findLast(({ parameters }) => parameters.length > 0)?.name;
  switch (tab.group) {
    case "Catalog":
      return latest
        ? [{ analysis: "fit", label: `Fit model ${latest}`, options: { model: latest } }]
        : [CHECK_THE_MODEL];
    case "Fit":
      return [edit ? { ...CHECK_THE_MODEL, label: "Write them, and check the model", edit } : CHECK_THE_MODEL];
    case "Diagnose":
      return name === "diagnose" || name === "report" ? onward : [why, ...onward];
    case "Compare":
      return [...predicting, CHECK_THE_MODEL];
    case "Forecast":
      return name === "csep" ? [why, ...onward] : [{ analysis: "csep", label: "Test its forecasts" }, CHECK_THE_MODEL];
  }
}

/** A step goes on with the model on show, unless it names another. */
function suits({ analysis, options }: NextStep, shown: CheckedModel | undefined): boolean {
  const wanted = ANALYSES.find(({ name }) => name === analysis)?.tab.model;
  return !shown || !wanted || options?.model !== undefined || Boolean(MODELS[wanted].is(shown));
}

export function guidanceAfter(
  analysis: Analysis<never>,
  outcome: Outcome,
  study: Study,
  options: OptionValues,
): Result["guidance"] {
  const shown = study.checked.models.find(({ name }) => name === options.model);
  const excuses = Object.fromEntries(
    ANALYSES.flatMap((other) => {
      const excuse = excuseFor(other, study);
      return excuse ? [[other.name, excuse]] : [];
    }),
  );
  const steps = [outcome.next ?? [], usualSteps(analysis, outcome, study)].flat();
  return { excuses, next: steps.find((step) => !(step.analysis in excuses) && suits(step, shown)) };
}
