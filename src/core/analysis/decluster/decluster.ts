// Stochastic declustering (Zhuang, Ogata and Vere-Jones 2002, Journal of the American Statistical Association 97, 369).
import { EVERY_SPACE } from "../../geometry/spaces";
import { sumsOver } from "../../language/formulas";
import { targetMagnitudes } from "../../model/fitting/b-value";
import { zeroIntensityWarning } from "../../model/fitting/likelihood";
import type { Ancestry } from "../../model/intensity/ancestry";
import { createModel } from "../../model/model";
import type { Model } from "../../model/types";
import { cumulativeSums, sum } from "../../numerics/statistics";
import { counted, formatCount } from "../../phrases";
import { refuse } from "../../problem";
import { targetPoints } from "../../study/events";
import type { Study } from "../../study/types";
import type { Analysis, Context, OptionValues } from "../framework/analysis";
import { modelOption, seedOption } from "../framework/options";
import { eventLayer, mapFrame, timeAxis } from "../views/maps";
import type { Column, View } from "../views/view";
import { formatPercent } from "../views/wording";
import { MISD_OPTIONS, misdDefinition, misdSettings } from "./misd-options";
import { type MisdData, misdData, misdViews } from "./misd-views";

/** Each array has one entry for each target. */
interface DeclusterData {
  readonly n: number;
  readonly expectedBackground: number;
  readonly line: Uint32Array;
  readonly background: Float64Array;
  readonly parentLine: readonly (number | null)[];
  readonly parentProbability: Float64Array;
  /** One random declustered catalog: each target is kept with its background probability. */
  readonly kept: readonly boolean[];
  readonly misd?: MisdData;
}

/** Unless told, the study's last self-exciting model; MISD if it has none. */
function chooseModel(context: Context, options: OptionValues): Model {
  const { study, host } = context;
  const settings = misdSettings(options);
  const wantsMisd = options.misd === true || Object.keys(settings).length > 0;
  if (typeof options.model === "string") {
    if (wantsMisd)
      refuse("bad-option", "Decluster either under a model or by MISD: leave out --model or MISD's options.");
    return context.model(options.model);
  }
  const exciting = study.checked.models.filter((model) => sumsOver(model, "past"));
  if (wantsMisd || exciting.length === 0) return createModel(study, misdDefinition(study.checked, settings), host);
  return context.model(exciting.at(-1)?.name);
}

function columnsOf(data: DeclusterData): Column[] {
  return [
    { label: "Background probability", values: data.background },
    { label: "Likeliest parent's line", values: data.parentLine.map((line) => line ?? NaN) },
    { label: "Parent's probability", values: data.parentProbability },
    { label: "Kept", values: data.kept.map(Number) },
  ];
}

function eventViews({ window, events }: Study, data: DeclusterData): View[] {
  const { t } = targetPoints(events);
  const share = data.expectedBackground / (window.end - window.start);
  const overTime: View = {
    kind: "curve",
    id: "background-count",
    title: "Background events over time",
    caption: "A steady background follows the straight line; a bend is a change that triggering does not explain.",
    curve: {
      x: timeAxis(window),
      y: { label: "Background events so far" },
      argument: t,
      observed: cumulativeSums(data.background),
      theory: t.map((time) => share * (time - window.start)),
      style: "steps",
      labels: { observed: "Background events", theory: "Steady rate" },
    },
  };
  if (!window.hasSpace) return [overTime];
  const layer = eventLayer(events, window);
  const colouring = { label: "Background probability", values: data.background, scale: "sequential" } as const;
  const points = [{ ...layer, colouring, columns: [...(layer.columns ?? []), ...columnsOf(data)] }];
  const caption = "Events near 0 were almost surely triggered by an earlier one, and those near 1 were not.";
  return [{ ...mapFrame(window), id: "background", title: "Background probability", caption, points }, overTime];
}

function dataOf({ events }: Study, { background, parent, parentProbability }: Ancestry, context: Context) {
  const random = context.random("decluster");
  return {
    n: background.length,
    expectedBackground: sum(background),
    line: events.targets.map((event) => events.lines[event]),
    background,
    parentLine: Array.from(parent, (event) => (event < 0 ? null : events.lines[event])),
    parentProbability,
    kept: Array.from(background, (probability) => random.uniform() < probability),
  };
}

export const decluster: Analysis<OptionValues, DeclusterData> = {
  name: "decluster",
  title: "Decluster",
  tab: { group: "Fit", label: "Decluster" },
  help: "say which events were probably triggered, and by which, using a model or MISD",
  options: [
    { ...modelOption, optional: true, help: "the model to use; by default the last self-exciting one, or else MISD" },
    { name: "misd", label: "MISD", help: "estimate histogram kernels instead of using a model", type: "flag" },
    ...MISD_OPTIONS,
    seedOption,
  ],
  needs: ["catalog", "time"],
  spaces: EVERY_SPACE,
  run(context, options) {
    const { study, host } = context;
    const model = chooseModel(context, options);
    const histograms = model.histograms().at(0);
    const data = { ...dataOf(study, model.ancestry(), context), misd: histograms && misdData(histograms) };
    const zero = zeroIntensityWarning(model.intensity(), { span: model.definition.lambda?.span });
    if (zero) host.warn(zero);
    const { n, expectedBackground, background, misd } = data;
    const method = study.checked.models.includes(model.definition) ? `Under model "${model.name}"` : "By MISD";
    const unsure = background.filter((probability) => probability > 0.1 && probability < 0.9).length;
    return {
      data,
      verdict: background.every((probability) => probability === 1)
        ? `${method}, no event was triggered. For another view, choose a self-exciting model or --misd.`
        : `${method}, about ${formatCount(expectedBackground)} of ${counted(n, "event")} ` +
          `(${formatPercent(n && expectedBackground / n)}) are background, and the rest were triggered.`,
      details: [
        ...(unsure
          ? [
              `For ${counted(unsure, "event")} the background probability is between 0.1 and 0.9, so either may be true.`,
            ]
          : []),
        ...(typeof histograms?.background === "number" && study.window.hasSpace
          ? ["MISD's background is uniform, so places that are always busy count as triggered: try a smooth one."]
          : []),
      ],
      views: () => [
        ...eventViews(study, data),
        ...(misd ? misdViews(misd, targetMagnitudes(study.events), study.window) : []),
      ],
    };
  },
};
