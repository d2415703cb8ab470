import { EVERY_SPACE, requirePlane } from "../../geometry/spaces";
import { asymmetryWarning } from "../../language/levels";
import { type BValue, bValue, targetMagnitudes } from "../../model/fitting/b-value";
import { type BranchingRatios, branchingRatios } from "../../model/fitting/branching";
import { fitModel } from "../../model/fitting/fit";
import { informationCriteria } from "../../model/fitting/likelihood";
import { counted } from "../../phrases";
import { refuse } from "../../problem";
import type { Study } from "../../study/types";
import type { Analysis, NextStep } from "../framework/analysis";
import { modelOption, simsOption } from "../framework/options";
import { distanceUnit, formatAmount, formatNumber, modelSubject } from "../views/wording";
import {
  type ParameterEstimate,
  correlationsOf,
  estimateLine,
  estimateViews,
  estimatesEdit,
  estimatesOf,
  orNull,
  withValues,
} from "./estimates";
import { explosionWarning } from "./explosion";
import { boundedRefit, divergence, fitWarnings } from "./fit-warnings";
import { withBorder, withSimulatedErrors } from "./gibbs";
import { interimReporter } from "./interim";
import { bValueLine, magnitudeView } from "./magnitudes";
import { fitProcess } from "./process-fit";
import { triggeringViews } from "./triggering-matrix";
import { formatLoglik, ignoredEventsLines, likelihoodName, smoothingNote } from "./wording";

interface FitData {
  readonly params: Readonly<Record<string, ParameterEstimate>>;
  /** In the order of the parameters. */
  readonly correlations: readonly (readonly (number | null)[])[];
  readonly converged: boolean;
  readonly loglik: number;
  readonly pseudo: boolean;
  readonly aic: number | null;
  readonly bic: number | null;
  /** What AIC and BIC count. */
  readonly effectiveParameters: number | null;
  readonly n: number;
  readonly expected: number;
  readonly branching?: BranchingRatios;
  readonly b?: BValue;
  readonly evaluations: number;
}

const COLLINEAR =
  "These terms nearly cancel, so copy the estimates with --write, which keeps their digits, and not from the lines above.";
const HELD_SMOOTHING =
  "What smooth() or misd() learns from these events is held fixed, so the standard errors are somewhat too small.";

const AS_WRITTEN: NextStep = { analysis: "overview", label: "Check the model at its starting values" };

function branchingLine({ everywhere, window, matrices }: BranchingRatios): string {
  const what = matrices ? " (the spectral radius of who triggers whom)" : "";
  return `Branching ratio${what} ${formatNumber(window)} inside the window, and ${formatNumber(everywhere)} over all time and space.`;
}

/** Fewer give no useful variance. */
const FEWEST_SIMULATIONS = 10;

function gibbsLines({ window, events }: Study, border: number | undefined, sims: number): string[] {
  const margin = counted((events.inWindow ?? events.targets).length - events.targets.length, "event");
  return [
    ...(border
      ? [`The ${margin} within ${formatAmount(border, distanceUnit(window))} of the boundary count only as neighbours.`]
      : []),
    sims > 0
      ? `A pseudo-likelihood gives no AIC. Any standard errors come from ${counted(sims, "simulation")} of the fitted model.`
      : "A pseudo-likelihood gives neither standard errors nor an AIC. For standard errors by simulation, add --sims 100.",
    ...ignoredEventsLines(events),
  ];
}

export const fit: Analysis<{ model?: string; border?: number; sims: number }> = {
  name: "fit",
  brief: false,
  title: "Fit Model",
  tab: { group: "Fit", label: "Estimates", model: "any" },
  help: "estimate a model's parameters by maximum likelihood, or a process's by minimum contrast",
  options: [
    modelOption,
    {
      name: "border",
      label: "Border",
      help: "for a Gibbs model: events this near the boundary count only as neighbours",
      type: "number",
      min: 0,
    },
    { ...simsOption(0), help: "for a Gibbs model or a process: simulations behind the standard errors" },
  ],
  needs: ["catalog"],
  spaces: EVERY_SPACE,
  period: "training",
  allTypes: true,
  run(context, options) {
    const { host } = context;
    const { border, sims } = options;
    const model = context.model(options.model);
    const { definition } = model;
    const { parameters } = definition;
    if (sims > 0 && sims < FEWEST_SIMULATIONS)
      refuse("bad-option", `Standard errors need --sims ${FEWEST_SIMULATIONS} or more.`);
    const study = withBorder(context.study, definition, border);
    if (definition.process) requirePlane("Fitting a process", study.window.region);
    if (definition.process) return fitProcess(context, model, definition.process, sims);
    const estimated = fitModel(study, definition, host, interimReporter(definition, study.text, host));
    const simulates = sims > 0 && estimated.intensity.dependence === "others";
    const found = simulates ? withSimulatedErrors(context, study, definition, estimated, sims) : estimated;
    const { loglik, intensity, evaluations } = found;
    const [converged, pseudo] = [found.ending === "converged", intensity.dependence === "others"];
    const [n, expected] = [study.events.targets.length, intensity.expected()];
    const criteria = pseudo ? undefined : informationCriteria(loglik, found.parameterCount, n);
    const smoothing = smoothingNote(found.parameterCount);
    const estimates = estimatesOf(definition, found);
    const branching = branchingRatios(intensity);
    const magnitudes = targetMagnitudes(study.events);
    const b = bValue(magnitudes);
    for (const problem of [
      ...fitWarnings(definition, found),
      asymmetryWarning(withValues(definition, found.values)),
      branching && explosionWarning(branching, definition, "fitted"),
    ]) {
      if (problem) host.warn(problem);
    }

    const failure =
      found.ending === "diverged"
        ? `has no finite estimates: ${divergence(definition, found)}. It stopped at`
        : "did not converge, and stopped at";
    const outcome = parameters.length === 0 ? "has no parameters, and has" : converged ? "converged to" : failure;
    const scores = criteria ? ` (AIC ${formatLoglik(criteria.aic)}, BIC ${formatLoglik(criteria.bic)})` : "";
    return {
      data: {
        params: Object.fromEntries(parameters.map(({ name }, i) => [name, estimates[i]])),
        correlations: correlationsOf(found).map((row) => row.map(orNull)),
        converged,
        loglik,
        pseudo,
        aic: criteria?.aic ?? null,
        bic: criteria?.bic ?? null,
        effectiveParameters: orNull(found.parameterCount.free + found.parameterCount.smoothing),
        n,
        expected,
        branching,
        b,
        evaluations,
      } satisfies FitData,
      verdict: `${modelSubject(model)} ${outcome} ${likelihoodName(pseudo)} ${formatLoglik(loglik)}${scores}.`,
      details: [
        ...parameters.map((parameter, i) => estimateLine(parameter, estimates[i])),
        `It expects ${formatNumber(expected, 4)}, and the window holds ${counted(n, "event")}.`,
        ...(branching ? [branchingLine(branching)] : []),
        ...(b ? [bValueLine(b)] : []),
        ...(pseudo ? gibbsLines(study, border, sims) : []),
        ...(sims > 0 && !pseudo ? ["The standard errors come from the likelihood, so --sims was not used."] : []),
        ...(found.centred ? [COLLINEAR] : []),
        ...(model.learnsFromTargets ? [HELD_SMOOTHING] : []),
        ...(smoothing && !pseudo ? [`In comparing models: ${smoothing}.`] : []),
      ],
      views: () => [
        ...(parameters.length > 0 ? estimateViews(definition, found) : []),
        ...(branching?.matrices ? triggeringViews(branching.matrices) : []),
        ...(b ? [magnitudeView(magnitudes, b)] : []),
      ],
      edit: converged && parameters.length > 0 ? estimatesEdit(definition, found.values, study.text) : undefined,
      next: converged ? undefined : (boundedRefit(definition, found) ?? AS_WRITTEN),
    };
  },
};
