import type { Host } from "../../host";
import type { CheckedModel } from "../../language/checked";
import type { ConfirmedMaximum, ParameterStatus } from "../../numerics/optimiser/confirm";
import { isWithin } from "../../numerics/optimiser/objective";
import { sum } from "../../numerics/statistics";
import { refuse } from "../../problem";
import { trainingOf } from "../../study/periods";
import type { Study } from "../../study/types";
import { CompiledModel, declaredValues } from "../intensity/compiled-model";
import { decluster, weightsAffectTriggering } from "../intensity/declustering";
import type { FormulaIntensity } from "../intensity/formula-intensity";
import { Ascent } from "./ascent";
import { searchLikelihood } from "./by-type";
import { centre, declaredPoint, inDeclaredParameters } from "./centring";
import { type ParameterCount, countParameters } from "./effective-parameters";
import { logLikelihood, zeroIntensityWarning } from "./likelihood";
import { fewestDigits } from "./rounding";
import type { Observer, Search } from "./search";
import { unlessRefused } from "./unless-refused";

export interface Fit {
  /** With no more digits than the likelihood needs, so that a study with these values gives this very fit. */
  readonly values: Float64Array;
  readonly statuses: readonly ParameterStatus[];
  /** NaN where there is none: always so for a pseudo-likelihood, or without convergence. */
  readonly covariance: ConfirmedMaximum["covariance"];
  /** The same, for a pseudo-likelihood too. */
  readonly inverseHessian: ConfirmedMaximum["covariance"];
  /**
   * Besides the optimiser's endings: "diverged" if parameters run off to infinity, "unsettled" if the rounds of
   * declustering ran out, and "imprecise" if the maximum needs more digits than a number has.
   */
  readonly ending: ConfirmedMaximum["ending"] | "diverged" | "unsettled" | "imprecise";
  readonly divergent: readonly number[];
  /** Whether collinear terms were centred for the search. */
  readonly centred: boolean;
  readonly loglik: number;
  readonly intensity: FormulaIntensity;
  readonly parameterCount: ParameterCount;
  readonly evaluations: number;
}

/** What writing the estimates down may cost in log-likelihood. */
const ROUNDING_LOSS = 1e-4;
const LARGEST_LOSS = 0.01;

/** Never sees held-out events. `watch` is called after each evaluation of the likelihood. */
export function fitModel(whole: Study, definition: CheckedModel, host: Host, watch?: (ascent: Ascent) => void): Fit {
  const study = trainingOf(whole);
  if (study.events.targets.length === 0) {
    const where = study.window.part ? "before the holdout" : "in the window";
    refuse("no-events", `There is no event ${where} to fit to. Check the window and the catalog's where.`, {
      span: study.checked.window?.span,
    });
  }
  let message = `Fitting ${definition.name}`;
  const ascent = new Ascent(definition.parameters.length);
  const seen: Observer = (loglik, values) => {
    ascent.record(loglik, values);
    if (ascent.best) message = `Fitting ${definition.name}: log-likelihood ${ascent.highest.toFixed(2)}`;
    watch?.(ascent);
    host.progress(message);
  };
  const model = new CompiledModel(
    study,
    definition,
    withMessage(host, () => message),
  );
  const centredFit = fitCentred(model, seen, host);
  const { maximum, divergent, settled, field, imprecise, ...estimates } = centredFit ?? fitAsWritten(model, seen, host);
  const ending = divergent.length > 0 ? "diverged" : !settled ? "unsettled" : imprecise ? "imprecise" : maximum.ending;
  const unknown = maximum.covariance.map((row) => row.map(() => NaN));
  const inverseHessian = ending === "converged" ? maximum.covariance : unknown;
  return {
    values: estimates.values,
    loglik: estimates.loglik,
    intensity: estimates.intensity,
    statuses: maximum.statuses,
    covariance: model.program.dependence === "others" ? unknown : inverseHessian,
    inverseHessian,
    ending,
    divergent,
    centred: centredFit !== undefined,
    parameterCount: countParameters(model, estimates.values, field, estimates.intensity),
    evaluations: ascent.evaluations,
  };
}

function scored(model: CompiledModel, values: Float64Array, { declustering }: Search, host: Host) {
  const first = model.intensity(values, declustering.field, { host: { ...host, warn: () => undefined } });
  const known = { intensity: first, rates: first.atTargets };
  const { field } = decluster(model, values, { guess: declustering.probabilities, known });
  const isReweighed = declustering.probabilities.length > 0;
  const sameTriggering = isReweighed && !weightsAffectTriggering(model.lambda) ? first : undefined;
  const intensity = model.intensity(values, field, { host, sameTriggering });
  return { field, intensity, loglik: logLikelihood(intensity.atTargets(), intensity.expected()) };
}

function fitAsWritten(model: CompiledModel, seen: Observer, host: Host) {
  const search = searchLikelihood(model, seen) ?? refuseStart(model);
  const { point, value: highest } = search.maximum;
  // Reweighing moves the likelihood too.
  const loss = search.declustering.probabilities.length > 0 ? LARGEST_LOSS : ROUNDING_LOSS;
  const at = (values: Float64Array) => ({ ...scored(model, values, search, host), values });
  const least = (search.approximates ? at(point).loglik - LARGEST_LOSS : highest) - loss;
  const rounded = fewestDigits(point, model.definition.parameters, at, ({ loglik }) => loglik > least);
  return { ...search, ...(rounded ?? at(point)), imprecise: false };
}

/** Centred coefficients have no bounds, so one that breaks its declared bounds is left as it is in a further search. */
function fitCentred(model: CompiledModel, seen: Observer, host: Host) {
  const { study, definition, lambda, program } = model;
  const { parameters } = definition;
  const kept = new Set([...program.jumpsWith.keys()].filter((i) => program.jumpsWith[i]));
  for (;;) {
    const centring = centre(lambda, parameters, study.window, kept);
    if (!centring) return undefined;
    const centredDefinition = { ...definition, lambda: centring.lambda, parameters: centring.parameters };
    const centred = new CompiledModel(study, centredDefinition, model.host);
    const search = searchLikelihood(centred, (loglik, values) => seen(loglik, declaredPoint(centring, values)));
    if (!search) return undefined;
    const maximum = inDeclaredParameters(centring, search.maximum);
    const outside = parameters.findLastIndex((parameter, i) => !kept.has(i) && !isWithin(maximum.point[i], parameter));
    if (outside >= 0) {
      kept.add(outside);
      continue;
    }

    // As written, λ is too noisy to integrate quickly, so the loss of digits is judged at the events.
    const best = scored(centred, search.maximum.point, search, host);
    const exact = best.intensity.atTargets();
    const at = (values: Float64Array) => {
      const written = model.intensity(values, best.field).atTargets();
      return { values, loss: sum(written.map((rate, i) => Math.log(rate / exact[i]) ** 2)) / 2 };
    };
    const rounded = fewestDigits(maximum.point, parameters, at, ({ loss }) => loss < ROUNDING_LOSS);
    const whole = rounded ?? unlessRefused(() => at(maximum.point));
    const imprecise = !(whole && whole.loss < LARGEST_LOSS);
    return { ...search, ...best, maximum, values: whole?.values ?? maximum.point, imprecise };
  }
}

/** Shows one message throughout. */
function withMessage(host: Host, message: () => string): Host {
  return {
    team: {
      get busy() {
        return host.team.busy;
      },
      rows: (_, count, width, fill) => host.team.rows(message(), count, width, fill),
    },
    progress: () => host.progress(message()),
    warn: host.warn,
    exact: host.exact,
  };
}

function refuseStart(model: CompiledModel): never {
  const { name, lambda } = model.definition;
  const values = declaredValues(model.definition);
  const intensity = model.intensity(values, decluster(model, values).field);
  intensity.score();
  const cause = zeroIntensityWarning(intensity)?.message ?? "The likelihood or its gradient is not finite there.";
  refuse("bad-start", `Model "${name}" cannot be fitted from its present values. ${cause}`, { span: lambda?.span });
}
