import type { Model } from "../../model/types";
import { InputError } from "../../problem";
import type { Context, Outcome } from "../analysis";
import { counted, listed } from "../wording";
import { affordableSims, type Effort, isAffordable } from "./budget";
import { nameOf, type Part, type Situation } from "./plan";

export interface Ran {
  readonly part: Part;
  readonly outcome: Outcome<{ readonly p?: number }>;
}

export interface Examination {
  readonly model: Model;
  readonly ran: readonly Ran[];
  /** What was left out, and why. */
  readonly omissions: readonly string[];
}

/** Gives the reason in place of the value when the input is refused. */
export function attempt<T extends object>(compute: () => T): T | string {
  try {
    return compute();
  } catch (failure) {
    if (failure instanceof InputError) return failure.message;
    throw failure;
  }
}

function runPart(context: Context, part: Part, model: Model, situation: Situation, effort: Effort): Outcome {
  const options = {
    ...part.options,
    model: model.name,
    against: part.takesRival ? situation.rival : undefined,
    sims: affordableSims(part, situation, effort),
  };
  context.host.progress(part.title);
  if (part.role === "main") return context.run(part.analysis, options);
  // What a further part warns of, such as its own lack of power, concerns that part alone.
  const notes = new Set<string>();
  const outcome = context.run(part.analysis, options, ({ message }) => notes.add(message));
  return { ...outcome, details: [...(outcome.details ?? []), ...notes] };
}

function economies(parts: readonly Part[], model: Model, situation: Situation, effort: Effort): string[] {
  const dropped = parts.filter((part) => !isAffordable(part, situation, effort));
  const untested = parts.filter(
    (part) => !dropped.includes(part) && effort.sims > 0 && affordableSims(part, situation, effort) === 0,
  );
  const line = (some: readonly Part[], fate: string) => {
    const titles = listed(some.map(nameOf));
    return some.length > 0
      ? [`${fate}, to save time on ${counted(situation.size, "event")}: ${titles}. Use --thorough for all.`]
      : [];
  };
  return [
    ...line(untested, `Shown without simulating "${model.name}"`),
    ...line(dropped, `Left out for "${model.name}"`),
  ];
}

/** Runs the parts of the plan that apply to a model and that its catalog's size allows. */
export function examine(
  context: Context,
  model: Model,
  situation: Situation,
  plan: readonly Part[],
  effort: Effort,
): Examination {
  const parts = plan.filter((part) => part.applies(situation));
  const ran: Ran[] = [];
  const refusals: string[] = [];
  for (const part of parts.filter((part) => isAffordable(part, situation, effort))) {
    const outcome = attempt(() => runPart(context, part, model, situation, effort));
    if (typeof outcome === "string") refusals.push(`${part.title} did not run for "${model.name}". ${outcome}`);
    else ran.push({ part, outcome });
  }
  return { model, ran, omissions: [...refusals, ...economies(parts, model, situation, effort)] };
}
