import type { CheckedModel } from "../../language/checked";
import { transformed } from "../../numerics/optimiser/maximise";
import { predictedGain, trustRegionStep } from "../../numerics/optimiser/trust-region";
import { declaredValues } from "../intensity/compiled-model";
import type { FormulaIntensity } from "../intensity/formula-intensity";
import { evaluateLikelihood } from "./likelihood";
import { unlessRefused } from "./unless-refused";

/** Above what a fit leaves. Values from a longer period flatter its other events by about twice their shortfall here. */
const SHORTFALL = 0.1;

/** Whether a scoring step from the declared values promises no gain in log-likelihood to speak of. */
export function isAtMaximum(definition: CheckedModel, intensity: () => FormulaIntensity): boolean {
  if (definition.parameters.length === 0) return true;
  const likelihood = transformed(() => unlessRefused(() => evaluateLikelihood(intensity())), definition.parameters);
  const iterate = likelihood.at(declaredValues(definition));
  const quadratic = iterate && { ...iterate, curvature: iterate.information };
  return quadratic !== undefined && predictedGain(quadratic, trustRegionStep(quadratic)) < SHORTFALL;
}
