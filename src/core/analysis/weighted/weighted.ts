// Weighted second-order statistics (Adelfio and Schoenberg 2009, Annals of the Institute of Statistical Mathematics 61,
// 929).
import type { Window } from "../../geometry/types";
import type { Intensity } from "../../model/intensity/intensity";
import { fitLine } from "../../numerics/statistics";
import { listed } from "../../phrases";
import { refuse } from "../../problem";
import { targetPoints } from "../../study/events";
import { curveOutcome } from "../envelopes/curve-outcome";
import { curveData } from "../envelopes/curve-statistic";
import { envelopeOf, simulateCurves } from "../envelopes/envelope";
import { nullCatalog, roundingNotes } from "../envelopes/null-catalogs";
import type { Analysis } from "../framework/analysis";
import { modelOption, simsOption } from "../framework/options";
import { orderedIntensity, targetName } from "../framework/ordered-intensity";
import { formatNumber, modelCaveats, modelSubject } from "../views/wording";
import { weightedAutocorrelation } from "./autocorrelation";
import { weightedCorrelation, weightedK, weightedL } from "./pairs";
import { weightedRescaledRange } from "./rescaled-range";
import { sharedSimulation } from "./shared-simulations";
import { weightedSpectrum } from "./spectrum";
import type { WeightedPoints, WeightedSettings, WeightedStatistic } from "./weighted-statistic";

type WeightedDomain = WeightedSettings["domain"];

const SCALE_OPTIONS = ["r", "frequencies", "bins", "blocks"] as const;

interface Kind {
  readonly domains: readonly WeightedDomain[];
  readonly option: (typeof SCALE_OPTIONS)[number];
  create(settings: WeightedSettings): WeightedStatistic;
}

const KINDS = {
  K: { domains: ["space"], option: "r", create: weightedK },
  L: { domains: ["space"], option: "r", create: weightedL },
  correlation: { domains: ["space", "time"], option: "r", create: weightedCorrelation },
  spectrum: { domains: ["time"], option: "frequencies", create: weightedSpectrum },
  autocorrelation: { domains: ["time"], option: "bins", create: weightedAutocorrelation },
  rs: { domains: ["time"], option: "blocks", create: weightedRescaledRange },
} satisfies Record<string, Kind>;

interface WeightedOptions extends Pick<WeightedSettings, Kind["option"]> {
  readonly statistic: keyof typeof KINDS;
  readonly model?: string;
  readonly in?: WeightedDomain;
  readonly sims: number;
}

function domainOf(name: string, { domains }: Kind, chosen: WeightedDomain | undefined, window: Window): WeightedDomain {
  const available = (domain: WeightedDomain) => (domain === "space" ? window.hasSpace : window.hasTime);
  const domain = (domains.length > 1 ? chosen : undefined) ?? domains.find(available) ?? domains[0];
  if (available(domain)) return domain;
  const usable = Object.entries(KINDS).filter(([, kind]) => kind.domains.some(available));
  const message = `weighted ${name} works in ${domain}, and the study has none. It can use ${listed(usable.map(([key]) => key))}.`;
  return domain === "space" ? refuse("needs-space", message) : refuse("needs-time", message);
}

/** Weights are 1/λ in space, and one over the ground intensity in time. */
function weightedPoints(intensity: Intensity, domain: WeightedDomain): WeightedPoints {
  const points = targetPoints(intensity.events);
  const weights = (domain === "space" ? intensity.summedAtTargets() : intensity.groundIntensity(points.t)).map(
    (rate) => 1 / rate,
  );
  return { ...points, weights };
}

function observedPoints(intensity: Intensity, domain: WeightedDomain): WeightedPoints {
  const points = weightedPoints(intensity, domain);
  const impossible = points.weights.indexOf(Infinity);
  if (impossible < 0) return points;
  const where = targetName(intensity.events, impossible);
  return refuse(
    "zero-intensity",
    `λ is 0 at ${where}, so its weight is infinite. Add a small background rate to the model.`,
  );
}

/** The log-log slope, beside what the simulations give: edges and finite samples move it off its ideal value. */
function slopeReport({ slope, argument }: WeightedStatistic, observed: Float64Array, simulated: Float64Array[]) {
  if (!slope) return { data: {}, details: [] };
  const slopeOf = (curve: Float64Array) => [fitLine(argument.map(Math.log), curve.map(Math.log)).slope];
  const [value] = slopeOf(observed);
  const band = simulated.length ? envelopeOf([value], simulated.map(slopeOf)) : undefined;
  const range = band && [band.low[0], band.high[0]];
  const usual = range
    ? `simulations of the model give ${range.map((end) => formatNumber(end)).join(" to ")}`
    : `the true model gives about ${slope.ideal}`;
  return {
    data: { [slope.key]: value, [`${slope.key}Range`]: range },
    details: Number.isNaN(value) ? [] : [`The ${slope.name} is ${formatNumber(value)}; ${usual}.`],
  };
}

export const weighted: Analysis<WeightedOptions> = {
  name: "weighted",
  title: "Weighted Second-Order Statistics",
  tab: { group: "Diagnose", label: "Weighted", rare: true, model: "ordered" },
  help: "a second-order statistic with each event weighted by one over the model's rate, against simulations of it",
  options: [
    {
      name: "statistic",
      label: "Statistic",
      help: "the weighted statistic",
      type: "choice",
      choices: Object.keys(KINDS),
      default: "L",
      positional: true,
    },
    modelOption,
    {
      name: "r",
      label: "Distances",
      help: "for K, L and correlation: the distances, or lags",
      type: "numbers",
      min: 0,
    },
    { name: "in", label: "In", help: "for correlation: space or time", type: "choice", choices: ["space", "time"] },
    { name: "frequencies", label: "Frequencies", help: "for spectrum: how many", type: "integer", min: 1, max: 20_000 },
    { name: "bins", label: "Bins", help: "for autocorrelation: bins of time", type: "integer", min: 2, max: 1_000_000 },
    { name: "blocks", label: "Blocks", help: "for rs: the numbers of blocks", type: "numbers", min: 1 },
    simsOption(),
  ],
  needs: ["catalog"],
  run(context, options) {
    const { window, events } = context.study;
    const { statistic: name, sims } = options;
    const domain = domainOf(name, KINDS[name], options.in, window);
    const model = context.model(options.model);
    const intensity = orderedIntensity(model, "Weighting by 1/λ");
    const count = events.targets.length;
    if (count < 2) {
      refuse(
        "too-few-events",
        `weighted needs at least 2 events, and the window holds ${count}. Use superthin or pixels.`,
      );
    }
    const statistic = KINDS[name].create({ ...options, window, count, domain });
    const observed = statistic.measure(observedPoints(intensity, domain));
    const simulated = simulateCurves(context, {
      label: "Simulating the model",
      sims,
      width: observed.length,
      draw(random, index) {
        const simulated = () => model.intensity(nullCatalog(context.study, model, random), { coarse: true });
        const points = sharedSimulation(model, index, domain, simulated, weightedPoints);
        // Rounding can move a simulated event to where λ is 0. The catalog has no such event, so it is left out.
        return statistic.measure({
          ...points,
          weights: points.weights.map((weight) => (weight < Infinity ? weight : 0)),
        });
      },
    });
    const special = sims ? statistic.test?.(observed, simulated) : undefined;
    const envelope = sims ? { ...envelopeOf(observed, simulated), ...(special && { p: special.p }) } : undefined;
    const slope = slopeReport(statistic, observed, simulated);
    const curve = curveData(statistic.argumentName, statistic, observed, envelope, statistic.order);
    return {
      data: { statistic: name, in: domain, ...slope.data, ...statistic.data, ...curve },
      ...curveOutcome({
        id: `weighted-${name}`,
        subject: modelSubject(model),
        name: statistic.name,
        statistic,
        count,
        observed,
        envelope,
        fault: special?.fault,
        details: [
          ...slope.details,
          ...(statistic.details ?? []),
          ...ignoredOptions(name, options),
          ...(envelope ? [...roundingNotes(context.study, domain), ...modelCaveats(model)] : []),
        ],
        importance: 0.6,
      }),
    };
  },
};

/** The panel keeps every control's value when the statistic changes, so these are noted and not refused. */
function ignoredOptions(name: keyof typeof KINDS, options: WeightedOptions): string[] {
  const { option, domains } = KINDS[name];
  const ignored: string[] = SCALE_OPTIONS.filter((other) => other !== option && options[other] !== undefined);
  if (options.in && !domains.some((domain) => domain === options.in)) ignored.push("in");
  return ignored.map((flag) => `--${flag} does not apply to weighted ${name}, and was not used.`);
}
