// Stochastic declustering (Zhuang, Ogata and Vere-Jones 2002, Journal of the American Statistical Association 97, 369).
import type { Formula } from "../../language/checked";
import { partsOf } from "../../language/formulas";
import { pick } from "../../numerics/arrays";
import { AndersonAcceleration, largestDifference } from "../../numerics/fixed-point";
import { refuse } from "../../problem";
import { markedEvents } from "../../study/events";
import { Summation } from "../sums/fast/summation";
import type { FieldLookup } from "../sums/field";
import type { CompiledModel } from "./compiled-model";
import type { FormulaIntensity } from "./formula-intensity";
import { isDeclustered } from "./model-fields";

const REPORTED = 1e-8;
/** Sums in single precision are good enough for a tolerance of this or more. */
export const PASSING = 1e-6;
const MOST_SWEEPS = 2000;

export interface Declustering {
  /** That each of the fields' `weighted` events is background. */
  readonly probabilities: Float64Array;
  readonly field: FieldLookup;
}

interface DeclusteringOptions {
  readonly guess?: Float64Array;
  /** The weights of a fit's rounds are only passing, and need fewer digits. */
  readonly tolerance?: number;
  /** In a fit: an intensity at the same values, and its λ at the targets, which spares their sums. */
  readonly known?: { readonly intensity: FormulaIntensity; rates(): Float64Array };
}

/** What earlier events add to λ at each of the `weighted` events. */
function triggeredRates({ fields }: CompiledModel, intensity: FormulaIntensity, known?: DeclusteringOptions["known"]) {
  if (!known) return intensity.triggeredAt(fields.weighted);
  const { events } = known.intensity;
  const byEvent = new Float64Array(events.t.length).fill(NaN);
  const background = known.intensity.backgroundAt(markedEvents(events));
  known.rates().forEach((rate, i) => (byEvent[events.targets[i]] = rate - background[i]));
  const others = fields.indices.filter((event) => Number.isNaN(byEvent[event]));
  if (others.length)
    intensity.triggeredAt(markedEvents(events, others)).forEach((rate, i) => (byEvent[others[i]] = rate));
  return pick(byEvent, fields.indices);
}

/** The fields at which each event's weight is its probability of being background, for the given parameter values. */
export function decluster(
  model: CompiledModel,
  values: Float64Array,
  { guess, tolerance = REPORTED, known }: DeclusteringOptions = {},
): Declustering {
  const { fields, program, definition } = model;
  const points = fields.weighted;
  let probabilities = guess ?? points.t.map(() => 1);
  if (points.t.length === 0 || program.dependence === "none") {
    return { probabilities, field: fields.lookup(probabilities) };
  }

  const span = program.fields.find(isDeclustered)?.span;
  const anderson = new AndersonAcceleration();
  const triggeringMoves = weightsAffectTriggering(model.lambda);
  // Sums that are made again in each sweep must not be noisy, or the sweeps would never settle.
  const summation = tolerance >= PASSING && !triggeringMoves && !model.host.exact ? new Summation("single") : undefined;
  let triggered: Float64Array | undefined;
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const field = fields.lookup(probabilities);
    const intensity = model.intensity(values, field, { summation });
    if (!intensity.additive) {
      const message = `Model "${definition.name}" is not a background plus past() terms, so it cannot be declustered.`;
      refuse("not-additive", `${message} Remove declustered: true.`, { span });
    }
    const rest = (triggered = triggeringMoves
      ? triggeredRates(model, intensity)
      : (triggered ?? triggeredRates(model, intensity, known)));
    const image = intensity.backgroundAt(points).map((rate, i) => backgroundProbability(rate, rest[i]));
    if (largestDifference(image, probabilities) < tolerance) return { probabilities, field };
    // Zero is a fixed point too, which a leap must not reach.
    probabilities = anderson.next(probabilities, image).map((p, i) => Math.min(1, Math.max(image[i] / 2, p)));
  }
  const message = `The declustered background of model "${definition.name}" does not settle.`;
  refuse("not-converged", `${message} Try other parameter values, or a wider bandwidth.`, { span });
}

/** An event that nothing can have triggered is background, and so is one that earlier events only inhibit. */
export function backgroundProbability(background: number, triggered: number): number {
  return triggered > 0 ? Math.max(0, background) / (Math.max(0, background) + triggered) : 1;
}

export function weightsAffectTriggering(formula: Formula): boolean {
  if (formula.kind === "operation" && formula.operator === "add") return formula.operands.some(weightsAffectTriggering);
  const parts = partsOf(formula);
  return parts.some(({ kind }) => kind === "sum") && parts.some((p) => p.kind === "field" && isDeclustered(p.call));
}
