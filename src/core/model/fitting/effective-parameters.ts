// What a smoother gains in log-likelihood by seeing the events that it is scored on. That optimism is what AIC charges
// for, and leave-one-out cross-validation estimates it (Stone 1977, Journal of the Royal Statistical Society B 39, 44).
import { sum } from "../../numerics/statistics";
import { withTargetsOfType } from "../../study/event-types";
import type { Node } from "../graph/node";
import { nodesWithin } from "../graph/traverse";
import type { FormulaIntensity } from "../intensity/formula-intensity";
import type { CompiledModel } from "../intensity/compiled-model";
import { KernelField } from "../smoothing/smooth-field";
import { SphereField } from "../smoothing/sphere-field";
import type { FieldLookup } from "../sums/field";
import { unlessRefused } from "./unless-refused";

export interface ParameterCount {
  /** The declared parameters and the bins of any `misd()`. */
  readonly free: number;
  /** The effective number in any `smooth()`; infinite if λ is zero at a target without the target's own kernel. */
  readonly smoothing: number;
}

const readsField = ({ leaf }: Node) => (leaf?.kind === "source" ? leaf.of : leaf)?.kind === "field";

export function countParameters(
  model: CompiledModel,
  values: Float64Array,
  field: FieldLookup,
  intensity: FormulaIntensity,
): ParameterCount {
  const free = model.histograms.reduce((total, { freeParameters }) => total + freeParameters, values.length);
  if (!model.program.fields.some(({ name }) => name === "smooth")) return { free, smoothing: 0 };
  const heldOut: FieldLookup = (call) => {
    const whole = field(call);
    if (!(whole instanceof KernelField || whole instanceof SphereField)) return whole;
    const {
      events,
      window: { types },
    } = model.study;
    const type = types?.levels.findIndex((level) => level === call.options.type) ?? -1;
    return whole.withoutOwnKernels(types ? withTargetsOfType(events, types, type) : events);
  };
  const lambda = intensity.atTargets();
  const isInSums = model.program.sums.some((sum) => nodesWithin(sum).some(readsField));
  const sameTriggering = isInSums ? undefined : intensity;
  const predicted = unlessRefused(() => model.intensity(values, heldOut, { sameTriggering }).atTargets());
  return {
    free,
    smoothing: predicted ? sum(lambda.map((rate, i) => rate && Math.log(rate / predicted[i]))) : Infinity,
  };
}
