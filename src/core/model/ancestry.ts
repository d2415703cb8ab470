import { refuse } from "../problem";
import { targetPoints } from "../study/events";
import type { CheckedModel } from "../language/checked";
import type { FormulaIntensity } from "./formula/intensity";
import { backgroundProbability } from "./smoothing/declustering";
import type { Ancestry } from "./types";

export function ancestryOf(intensity: FormulaIntensity, { name, nameSpan }: CheckedModel): Ancestry {
  const points = targetPoints(intensity.events);
  if (intensity.dependence === "none") {
    return {
      background: intensity.atTargets().map(() => 1),
      parent: new Int32Array(points.t.length).fill(-1),
      parentProbability: new Float64Array(points.t.length),
    };
  }
  const refuseModel = (reason: string) =>
    refuse("not-additive", `Model "${name}" ${reason}, so events have no parents in it. Try --misd.`, {
      span: nameSpan,
    });
  if (!intensity.additive) refuseModel("is not a background plus past() terms");
  const rates = intensity.backgroundAt(points);
  const triggered = intensity.triggeredAt(points);
  if (triggered.some((rate, i) => rate < 0 || rates[i] < 0)) refuseModel("has a term that lowers the rate");
  const { parent, contribution } = intensity.likeliestParents(points);
  return {
    background: rates.map((rate, i) => backgroundProbability(rate, triggered[i])),
    parent: Int32Array.from(parent, (event, i) => (contribution[i] > 0 ? event : -1)),
    parentProbability: triggered.map((rate, i) => (rate > 0 ? contribution[i] / (rates[i] + rate) : 0)),
  };
}
