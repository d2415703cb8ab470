import type { Expression } from "../../../language/syntax/tree";
import type { Trial } from "../score/trial";
import { type Draft, literal, type Mend, POSITIVE } from "./draft";
import { extend, firstFactor } from "./products";

/** The terms that add to the `past` terms. */
function termsWithoutPast(draft: Draft, expression: Expression): Expression[] {
  if (!draft.mentions(expression, "past")) return [expression];
  const part = draft.resolved(expression);
  if (part.kind !== "binary") return [];
  const adds = part.operator === "+" || part.operator === "-";
  const sides = [part.left, part.right].filter((side) => adds || draft.mentions(side, "past"));
  return sides.flatMap((side) => termsWithoutPast(draft, side));
}

function backgroundOf(trial: Trial, draft: Draft) {
  const { value } = draft.lambda;
  if (trial.background === trial.intensity) return { noun: "lambda", terms: [value] };
  return { noun: "the background", terms: termsWithoutPast(draft, value) };
}

export function scaledBackground(trial: Trial, change: string, factor: (draft: Draft) => string): Mend {
  return {
    change,
    apply(draft) {
      const { noun, terms } = backgroundOf(trial, draft);
      if (terms.length === 0) return undefined;
      const text = factor(draft);
      for (const term of terms) extend(draft, term, ` * ${text}`);
      return `Multiply ${noun} by \`${text}\`.`;
    },
  };
}

export interface LinearTerm {
  /** For its coefficient. */
  readonly name: string;
  readonly text: (draft: Draft) => string;
}

/** The background times exp(Σ coefficient · term), without the terms that the model has already. */
export function logLinear(
  trial: Trial,
  change: string,
  terms: readonly LinearTerm[],
  estimates: readonly number[],
): Mend {
  return scaledBackground(trial, change, (draft) => {
    const summands = terms.flatMap(({ name, text }, k) => {
      if (Number.isNaN(estimates[k])) return [];
      return `${draft.param(name, Math.round(100 * Math.max(-1, Math.min(1, estimates[k]))) / 100)} * ${text(draft)}`;
    });
    return `exp(${summands.join(" + ")})`;
  });
}

/** A `let` that is written when a term first needs it. */
export function sharedLet(name: string, text: (draft: Draft) => string): (draft: Draft) => string {
  let declared: string | undefined;
  return (draft) => (declared ??= draft.let(name, text(draft)));
}

export function freeLevel(trial: Trial, of: "lambda" | "background", ratio: number): Mend {
  const factor = (draft: Draft) => draft.param("level", ratio || 0.1, POSITIVE);
  if (of === "background") return scaledBackground(trial, "a background of free height", factor);
  return {
    change: "a free level",
    apply(draft) {
      const level = factor(draft);
      extend(draft, draft.lambda.value, ` * ${level}`);
      return `Multiply lambda by a parameter, \`${level}\`.`;
    },
  };
}

function smoothCall({ hasParents, count, intensity: { window } }: Trial): string {
  const neighbors = hasParents ? 5 : Math.max(5, Math.round(Math.sqrt(count)));
  const floor = literal(Math.sqrt(window.region.area) / 500, 1);
  return `smooth(neighbors: ${neighbors}, floor: ${floor}${hasParents ? ", declustered: true" : ""})`;
}

export function smoothedBackground(trial: Trial): Mend {
  return {
    change: "a smoothed background",
    apply(draft) {
      const { noun, terms } = backgroundOf(trial, draft);
      const [term] = terms;
      if (terms.length !== 1 || draft.mentions(term, "smooth") || trial.count < 10) return undefined;
      const smooth = smoothCall(trial);
      const { window } = trial.intensity;
      const meanRate = trial.spontaneous.integral / (window.region.area * (window.end - window.start));
      const lone = draft.loneParameter(term);
      if (lone) draft.replace(lone, `param ${lone.name.text} = 1 in ${POSITIVE}`);
      if (lone || term.kind === "number") {
        const text = `${lone?.name.text ?? draft.param("mu", 1, POSITIVE)} * ${smooth}`;
        draft.replace(term, text);
        return `Replace \`${draft.textOf(term)}\` with \`${text}\`.`;
      }
      const first = firstFactor(term);
      if (draft.mentions(term, "x", "y", "lon", "lat", "raster", "forecast", "inside", "zones", "distance", "kriged")) {
        // A product would count twice what the background knows of place already.
        const text = `${draft.param("smoothed", 0.5, POSITIVE)} * ${smooth}`;
        draft.rescale(first, 0.5);
        extend(draft, term, ` + ${text}`);
        return `Add \`${text}\` to ${noun}.`;
      }
      const text = `${smooth} / ${literal(meanRate)}`;
      extend(draft, term, ` * ${text}`);
      return `Multiply ${noun} by \`${text}\`.`;
    },
  };
}

export function addedTriggering(trial: Trial, lag: number, distance: number): Mend {
  return {
    change: "events that trigger others",
    apply(draft) {
      const { value } = draft.lambda;
      // Without a free level, the offspring would come on top of a rate that already expects them.
      const level = trial.parameters.length > 0 ? undefined : draft.param("level", 0.7, POSITIVE);
      const factors = [draft.param("K", 0.3, POSITIVE), `exponential(dt, ${draft.param("decay", 1 / lag, POSITIVE)})`];
      if (trial.intensity.window.hasSpace) factors.push(`gaussian(r, ${draft.param("sigma", distance, POSITIVE)})`);
      const text = `past(${factors.join(" * ")})`;
      draft.rescale(firstFactor(value), 0.7);
      const isSum = value.kind === "binary" && ["+", "-"].includes(value.operator);
      if (isSum && !level) draft.insert(value.span.end, ` + ${text}`);
      else extend(draft, value, `${level ? ` * ${level}` : ""} + ${text}`);
      return `Add \`${text}\` to lambda${level ? `, and multiply the rest by \`${level}\`` : ""}.`;
    },
  };
}
