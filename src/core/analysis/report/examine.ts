import type { Model } from "../../model/types";
import { InputError } from "../../problem";
import type { Context, Outcome } from "../analysis";
import { formatCount, listed } from "../wording";
import type { Part, Situation } from "./plan";

export interface Effort {
  readonly sims: number;
  /** Lifts the limits below. */
  readonly thorough?: boolean;
}

// Limits on the number of events keep a report within a minute or two. They never look at the clock, so the same
// study gives the same report on any machine.
const MOST_TO_SIMULATE = { poisson: 5000, past: 1500, gibbs: 1500, process: 5000 };
const MOST_FOR_FURTHER_PARTS = 30_000;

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

function runPart(context: Context, part: Part, model: Model, { rival }: Situation, sims: number): Outcome {
  const options = {
    ...part.options,
    model: model.name,
    against: part.takesRival ? rival : undefined,
    sims: part.simulates && sims,
  };
  context.host.progress(part.title);
  if (part.role === "main") return context.run(part.analysis, options);
  // What a further part warns of, such as its own lack of power, concerns that part alone.
  const notes = new Set<string>();
  const outcome = context.run(part.analysis, options, ({ message }) => notes.add(message));
  return { ...outcome, details: [...(outcome.details ?? []), ...notes] };
}

/** Runs the parts that apply to a model and that its catalog's size allows. */
export function examine(
  context: Context,
  model: Model,
  situation: Situation,
  plan: readonly Part[],
  effort: Effort,
): Examination {
  const { events } = context.study;
  const size = situation.kind === "past" ? events.t.length : events.targets.length;
  const maySimulate = effort.thorough || size <= MOST_TO_SIMULATE[situation.kind];
  const mayGoFurther = effort.thorough || size <= MOST_FOR_FURTHER_PARTS;
  const tooCostly = (part: Part) => !mayGoFurther && (part.role === "further" || part.analysis === "weighted");
  const untested = (part: Part) => !maySimulate && part.simulates === "model" && effort.sims > 0;

  const applicable = plan.filter((part) => part.applies(situation));
  const omissions: string[] = [];
  const ran = applicable.flatMap((part) => {
    if (tooCostly(part)) return [];
    const outcome = attempt(() => runPart(context, part, model, situation, untested(part) ? 0 : effort.sims));
    if (typeof outcome !== "string") return [{ part, outcome }];
    omissions.push(`${part.title} did not run for "${model.name}". ${outcome}`);
    return [];
  });

  const spared = (parts: readonly Part[], fate: string) =>
    parts.length > 0 &&
    omissions.push(
      `To save time on ${formatCount(size)} events, ${fate}: ${listed(parts.map(({ title }) => title))}. The thorough option lifts this limit.`,
    );
  spared(ran.map(({ part }) => part).filter(untested), `"${model.name}" was not simulated, so these have no test`);
  spared(applicable.filter(tooCostly), "these were left out");
  return { model, ran, omissions };
}
