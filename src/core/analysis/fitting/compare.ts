import { volumeOf } from "../../geometry/region";
import { EVERY_SPACE } from "../../geometry/spaces";
import type { CheckedModel } from "../../language/checked";
import { type Fit, fitModel } from "../../model/fitting/fit";
import {
  flatLogLikelihood,
  informationCriteria,
  logLikelihood,
  zeroIntensityWarning,
} from "../../model/fitting/likelihood";
import type { Intensity } from "../../model/intensity/intensity";
import { createModel } from "../../model/model";
import { counted, listed } from "../../phrases";
import { InputError, refuse, warning } from "../../problem";
import { targetPoints } from "../../study/events";
import type { Study } from "../../study/types";
import type { Analysis, Context, NextStep } from "../framework/analysis";
import { againstOption } from "../framework/options";
import type { TableView } from "../views/view";
import { formatNumber } from "../views/wording";
import { withValues } from "./estimates";
import { divergence } from "./fit-warnings";
import {
  type BlockScores,
  type GainEstimate,
  type SplitGain,
  blockScores,
  flatScores,
  gainOver,
  timeBlocks,
} from "./gain";
import { formatLoglik, likelihoodName, smoothingNote } from "./wording";

/** What does not apply to a model is absent. */
interface RankedModel extends Omit<SplitGain, "gain"> {
  readonly name: string;
  readonly parameters?: number;
  /** With those of any `smooth()`: what AIC and BIC count. */
  readonly effectiveParameters?: number;
  readonly loglik?: number;
  readonly pseudo?: boolean;
  readonly expected?: number;
  readonly aic?: number;
  readonly bic?: number;
  /** In nats per event, over the baseline. */
  readonly gain?: number;
  /** With a holdout: whether the values are a fit to the training period. */
  readonly trained?: boolean;
  readonly note?: string;
}

interface CompareData {
  readonly n: number;
  readonly models: readonly RankedModel[];
  /** The models that can be compared, best first: by AIC, or by log-likelihood if the events are held out. */
  readonly ranking: string[];
  readonly best: string | null;
  /** The gain of the best over the second. */
  readonly lead?: SplitGain;
  readonly baseline: { readonly name: string | null; readonly loglik: number };
}

const BLOCKS_NOTE = "The 95% intervals leave out whole stretches of time in turn, to allow for clustering.";

interface ScoredModel {
  readonly row: RankedModel;
  /** Absent without a likelihood. */
  readonly intensity?: Intensity;
}

/** What was fitted to the training events, on the held-out ones. */
function carriedOver({ study, host }: Context, definition: CheckedModel, { values }: Fit): Intensity {
  return createModel(study, withValues(definition, values), host).intensity();
}

function score(context: Context, definition: CheckedModel, refit: boolean): ScoredModel {
  const { name } = definition;
  const model = context.model(name);
  const fit = refit ? fitModel(context.study, definition, context.host) : undefined;
  const intensity = !fit
    ? model.intensity()
    : model.isOutOfSample
      ? carriedOver(context, definition, fit)
      : fit.intensity;
  const zero = zeroIntensityWarning(intensity, { span: definition.lambda?.span });
  if (zero) context.host.warn({ ...zero, message: `Model "${name}": ${zero.message}` });
  const [lambda, expected] = [intensity.atTargets(), intensity.expected()];
  const loglik = logLikelihood(lambda, expected);
  const pseudo = intensity.dependence === "others";
  const count = fit && !model.isOutOfSample ? fit.parameterCount : model.parameterCount();
  const trained = model.isOutOfSample ? fit !== undefined || model.isFitted() : undefined;
  const notes = [
    trained === false ? "not fitted to the training period" : "",
    !fit || fit.ending === "converged"
      ? ""
      : fit.ending === "diverged"
        ? divergence(definition, fit)
        : "the fit did not converge",
    pseudo ? "a pseudo-likelihood, not comparable with the others" : "",
    model.learnsFromTargets ? "learns from these events, which flatters its log-likelihood and gain" : "",
    pseudo ? "" : smoothingNote(count),
  ];
  const criteria = pseudo || model.isOutOfSample ? {} : informationCriteria(loglik, count, lambda.length);
  const row = {
    name,
    parameters: count.free,
    effectiveParameters: Number.isFinite(count.smoothing) ? count.free + count.smoothing : undefined,
    loglik,
    pseudo,
    expected,
    ...criteria,
    trained,
    note: notes.filter(Boolean).join("; ") || undefined,
  };
  return { row, intensity: pseudo ? undefined : intensity };
}

/** One broken model does not hide the others. */
function rowOf(context: Context, definition: CheckedModel, refit: boolean): ScoredModel {
  const { name, nameSpan } = definition;
  if (!definition.lambda) return { row: { name, note: "a process, which has no likelihood" } };
  try {
    return score(context, definition, refit);
  } catch (problem) {
    if (!(problem instanceof InputError)) throw problem;
    context.host.warn(warning(problem.problems[0].code, `Model "${name}": ${problem.message}`, { span: nameSpan }));
    return { row: { name, note: problem.message } };
  }
}

function baselineOf({ window, events }: Study, rival: RankedModel | undefined): CompareData["baseline"] {
  if (!rival) return { name: null, loglik: flatLogLikelihood(events.targets.length, window) };
  if (rival.loglik !== undefined && Number.isFinite(rival.loglik) && !rival.pseudo) {
    return { name: rival.name, loglik: rival.loglik };
  }
  refuse("bad-option", `Model "${rival.name}" has no finite likelihood, so it cannot be the baseline.`);
}

/** Returns a function for the gain of one model over another, or over the best flat rate. */
function splitGains({ window, events }: Study) {
  const blocks = timeBlocks(targetPoints(events).t, window);
  const flat = flatScores(blocks.t.length / volumeOf(window), blocks, window);
  const known = new Map<Intensity, BlockScores>();
  const scoresOf = (intensity: Intensity) => {
    const scores = known.get(intensity) ?? blockScores(intensity, blocks);
    known.set(intensity, scores);
    return scores;
  };
  return (model?: Intensity, baseline?: Intensity) =>
    model && gainOver(scoresOf(model), baseline ? scoresOf(baseline) : flat, blocks, window);
}

function verdictOf([best, second]: readonly RankedModel[]): string {
  if (best?.aic === undefined) return "No model of the study has a finite AIC.";
  if (second?.aic === undefined) return `Model "${best.name}" is the only one with a finite AIC.`;
  const lead = second.aic - best.aic;
  const by = `${lead < 2 ? "only " : ""}${formatLoglik(lead)}`;
  return `Model "${best.name}" has the lowest AIC, by ${by} over "${second.name}"; best here does not mean correct.`;
}

function heldOutVerdict([best, second]: readonly RankedModel[], lead: GainEstimate | undefined): string {
  if (!best) return "No model of the study has a finite log-likelihood.";
  if (!second) return `Model "${best.name}" is the only one with a finite log-likelihood.`;
  if (!lead) return "There is no held-out event, so the models differ only in how many they expected.";
  const { gain, low } = lead;
  const interval = low === undefined ? "" : ` (95% interval ${intervalText(lead)})`;
  const doubt = low !== undefined && low <= 0 ? ", which could be chance" : "; best here does not mean correct";
  return `Model "${best.name}" predicts best, by ${formatNumber(gain)} nats per event over "${second.name}"${interval}${doubt}.`;
}

function untrainedSentence(names: readonly string[]): string {
  const which = `${listed(names.map((name) => `"${name}"`))} ${names.length > 1 ? "are" : "is"}`;
  return `But ${which} not fitted to the training period, so this may be unfair.`;
}

const formatGain = (gain: number) => formatNumber(Number(gain.toFixed(4)));

function intervalText({ low, high }: Partial<GainEstimate>): string {
  return low === undefined || high === undefined ? "" : `${formatGain(low)} to ${formatGain(high)}`;
}

function gainText(gain: number, { temporal, spatial, ...interval }: RankedModel): string {
  const parts = temporal && spatial && `${formatGain(temporal.gain)} in time and ${formatGain(spatial.gain)} in space`;
  const more = [intervalText(interval), parts].filter(Boolean).join("; ");
  return `gain ${formatGain(gain)}${more && ` (${more})`}`;
}

function lineOf(row: RankedModel): string {
  const { name, loglik, pseudo = false, aic, gain, expected, note } = row;
  const figures = [
    loglik === undefined ? "" : `${likelihoodName(pseudo)} ${formatLoglik(loglik)}`,
    aic === undefined ? "" : `AIC ${formatLoglik(aic)}`,
    gain === undefined ? "" : gainText(gain, row),
    expected === undefined ? "" : `expects ${formatNumber(expected, 4)}`,
  ];
  const said = figures.filter(Boolean).join(", ");
  return `${name}: ${said && note ? `${said} (${note})` : said || note}`;
}

function tableOf(rows: readonly RankedModel[], lowest: number | undefined, n: number, caption: string): TableView {
  const column = (label: string, value: (row: RankedModel) => number | undefined) => ({
    label,
    values: rows.map((row) => value(row) ?? NaN),
  });
  const columns = [
    { label: "Model", values: rows.map(({ name }) => name) },
    column("Parameters", (row) => row.effectiveParameters),
    column("Log-likelihood", (row) => row.loglik),
    ...(lowest === undefined
      ? []
      : [
          column("AIC", (row) => row.aic),
          column("ΔAIC", (row) => (row.aic ?? NaN) - lowest),
          column("BIC", (row) => row.bic),
        ]),
    column("Gain per event", (row) => row.gain),
    ...[
      column("95% low", (row) => row.low),
      column("95% high", (row) => row.high),
      column("In time", (row) => row.temporal?.gain),
      column("In space", (row) => row.spatial && Number(row.spatial.gain.toFixed(9))),
    ].filter(({ values }) => values.some(Number.isFinite)),
    column("Expected", (row) => row.expected),
    column("Observed", () => n),
    ...(rows.some(({ note }) => note) ? [{ label: "Note", values: rows.map(({ note }) => note ?? "") }] : []),
  ];
  return { kind: "table", id: "comparison", title: "Models compared", caption, columns };
}

function stepAfterHoldout(best: string | undefined, [model]: readonly string[]): NextStep | undefined {
  if (model) return { analysis: "fit", label: `Fit ${model} to the training period`, options: { model } };
  return best === undefined ? best : { analysis: "forecast", label: `Forecast with ${best}`, options: { model: best } };
}

export const compare: Analysis<{ against?: string; fit?: boolean; intervals?: boolean }, CompareData> = {
  name: "compare",
  title: "Compare Models",
  tab: { group: "Compare", label: "All models", model: "any" },
  help: "all of the study's models in one table",
  options: [
    {
      ...againstOption,
      label: "Baseline",
      unset: "flat rate",
      help: "measure the information gain from this model, not from a flat rate",
    },
    { name: "fit", label: "Fit first", help: "fit each model first, without changing the study", type: "flag" },
    {
      name: "intervals",
      label: "Intervals",
      help: "give each gain an interval, and its parts in time and space, as is always done with a holdout",
      type: "flag",
    },
  ],
  needs: ["catalog"],
  spaces: EVERY_SPACE,
  allTypes: true,
  run(context, { against, fit = false, intervals = false }) {
    const { study } = context;
    const { models: definitions } = study.checked;
    // Refuses an unknown name, or a study without models, before any work is done.
    context.model(against ?? definitions.at(0)?.name);
    const n = study.events.targets.length;
    const scored = definitions.map((definition) => rowOf(context, definition, fit));
    const intensityOf = (name?: string) => scored.find(({ row }) => row.name === name)?.intensity;
    const baseline = baselineOf(study, scored.find(({ row }) => row.name === against)?.row);
    const isHeldOut = study.training !== undefined;
    if (intervals && !study.window.hasTime)
      refuse("needs-time", "The intervals come from blocks of time, and the study has none. Leave out --intervals.");
    const split = (intervals || isHeldOut) && n > 0 ? splitGains(study) : undefined;
    const models = scored.map(({ row, intensity }): RankedModel => {
      if (row.loglik === undefined || row.pseudo || n === 0) return row;
      const parts = row.name === against ? undefined : split?.(intensity, intensityOf(against));
      return { ...row, ...parts, gain: (row.loglik - baseline.loglik) / n };
    });
    const loss = ({ aic, loglik, pseudo }: RankedModel) => (pseudo ? NaN : isHeldOut ? -Number(loglik) : Number(aic));
    const ranked = models.filter((row) => Number.isFinite(loss(row))).sort((a, b) => loss(a) - loss(b));
    const ranking = ranked.map(({ name }) => name);
    const lead = ranking.length > 1 ? split?.(intensityOf(ranking[0]), intensityOf(ranking[1])) : undefined;
    const untrained = ranked.slice(0, 2).flatMap(({ name, trained }) => (trained === false ? [name] : []));
    const verdict = isHeldOut ? heldOutVerdict(ranked, lead) : verdictOf(ranked);
    const reference = against === undefined ? "the best flat rate" : `model "${against}"`;
    const caption = [
      `The ${isHeldOut ? "held-out period" : "window"} holds ${counted(n, "event")}; gain is in nats per event over ${reference}.`,
      split &&
        (models.some(({ low }) => low !== undefined)
          ? BLOCKS_NOTE
          : "An interval needs a finite gain, and events in several stretches of time."),
      models.some(({ trained }) => trained === false) &&
        "Values that were fitted to the whole window have seen these events, so fit them again.",
      !fit && !isHeldOut && "AIC takes the values in the study to be fitted ones.",
    ]
      .filter(Boolean)
      .join(" ");
    const details = [...models.map(lineOf), caption];
    const lowest = isHeldOut ? undefined : (ranked.at(0)?.aic ?? NaN);
    return {
      data: { n, models, best: ranking.at(0) ?? null, ranking, lead, baseline },
      verdict: untrained.length > 0 && ranked.length > 1 ? `${verdict} ${untrainedSentence(untrained)}` : verdict,
      details,
      views: () => [{ ...tableOf(models, lowest, n, caption), restates: details }],
      next: isHeldOut ? stepAfterHoldout(ranking.at(0), untrained) : undefined,
    };
  },
};
