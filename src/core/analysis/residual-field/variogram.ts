import {
  type Variogram,
  type VariogramLaw,
  fitVariogram,
  semivarianceAt,
  variogramOf,
  variogramReach,
} from "../../geometry/semivariance";
import type { Window } from "../../geometry/types";
import { indicesWhere, pick } from "../../numerics/arrays";
import { median } from "../../numerics/statistics";
import { counted } from "../../phrases";
import { refuse } from "../../problem";
import { pickPoints } from "../../study/events";
import { cellsOption, layoutOptions } from "../cells/layout";
import { type Envelope, bandsOf, simulateEnvelope } from "../envelopes/envelope";
import { roundingNotes } from "../envelopes/null-catalogs";
import type { Analysis } from "../framework/analysis";
import { modelOption, periodOptions, simsOption } from "../framework/options";
import {
  UNTESTED,
  distanceUnit,
  fewSimulationsCaveats,
  formatAmount,
  formatNumber,
  formatPercent,
  judgement,
  modelCaveats,
  modelSubject,
  rejects,
  tooFewToJudge,
} from "../views/wording";
import { krigedMap } from "./kriged-map";
import { type ResidualCells, type ResidualFieldOptions, leftOutNotes, residualCells } from "./residual-cells";

/** Every pair is visited, so more cells than this are thinned evenly. */
const MAX_CELLS = 8000;

function residualVariogram({ centres, values }: ResidualCells, { region }: Window): Variogram {
  // Steps of the golden ratio thin evenly without falling into step with the rows of a grid.
  const used = indicesWhere(values.length, (i) => (i * 0.6180339887498949) % 1 < MAX_CELLS / values.length);
  return variogramOf(pickPoints(centres, used), pick(values, used), variogramReach(region.bounds));
}

/** The share of the fitted semivariance at the last distance that is gone at the first. */
function riseOf(law: VariogramLaw, { distance }: Variogram): number {
  const seen = distance.filter(Number.isFinite);
  return 1 - semivarianceAt(law, seen[0]) / semivarianceAt(law, seen[seen.length - 1]) || 0;
}

function reachesLimit({ range }: VariogramLaw, { distance }: Variogram): boolean {
  return range >= 0.999 * (distance.findLast(Number.isFinite) ?? Infinity);
}

function describe(law: VariogramLaw | undefined, variogram: Variogram, window: Window): string {
  if (!law) return "has too few distances to show a shape";
  const rise = riseOf(law, variogram);
  if (rise < 0.25) return "is nearly flat";
  const range = formatAmount(law.range, distanceUnit(window));
  return `is ${formatPercent(rise)} lower between neighbours than far apart, with a range of ${reachesLimit(law, variogram) ? "at least" : "about"} ${range}`;
}

/** A flat variogram looks reassuring, even at a level that no true model gives. */
function levelOf({ semivariance }: Variogram): string {
  const level = median(semivariance.filter(Number.isFinite));
  return level > 2 ? `, and lies near ${formatNumber(level, 2)} where a true model gives about 1` : "";
}

/** The curve's columns, without the bins that hold no pairs. */
function drawnBins({ distance, semivariance, pairs }: Variogram, law?: VariogramLaw, envelope?: Envelope) {
  const filled = (values: Float64Array) => values.filter((_, bin) => pairs[bin] > 0);
  const argument = filled(distance);
  return {
    argument,
    observed: filled(semivariance),
    theory: law && argument.map((d) => semivarianceAt(law, d)),
    envelope: bandsOf(envelope && { ...envelope, low: filled(envelope.low), high: filled(envelope.high) }),
  };
}

const UNDER_TRUTH = {
  pixels: "Under a true model the pixels' Pearson residuals give a flat variogram near 1.",
  voronoi:
    "Neighbouring Voronoi residuals are alike even under a true model, so trust only simulations at short range.",
  gibbs: "A true Gibbs model gives its own level and shape, so trust only simulations.",
};

export const variogram: Analysis<ResidualFieldOptions> = {
  name: "variogram",
  title: "Variogram of Residuals",
  tab: { group: "Diagnose", label: "Variogram", rare: true, model: "rate" },
  help: "see over what distance cell residuals are alike, and map them by kriging",
  options: [modelOption, cellsOption("pixels"), ...layoutOptions, simsOption(0), ...periodOptions],
  needs: ["catalog", "space"],
  run(context, options) {
    const { study } = context;
    const { window } = study;
    const model = context.model(options.model);
    const { observed: field, simulate } = residualCells(context, model, options, (count, mean) => count - mean);
    const { cells } = field;
    const onPixels = cells.kind === "pixels";
    const observed = residualVariogram(field, window);
    if (!observed.pairs.some(Boolean)) {
      refuse("too-few-events", "No two cells are near enough for a variogram. Use pixels on a finer grid.");
    }
    const law = fitVariogram(observed);
    const envelope = simulateEnvelope(context, observed.semivariance, {
      label: "Simulating variograms",
      sims: options.sims,
      draw: (random) => residualVariogram(simulate(random), window).semivariance,
    });
    const subject = `${onPixels ? "Pearson" : "Voronoi"} residuals of ${model.name}`;
    const map = law && krigedMap(study, field, law, subject);
    const isGibbs = model.intensity().dependence === "others";
    const shape = describe(law, observed, window) + (onPixels && !isGibbs ? levelOf(observed) : "");
    const tooFew = tooFewToJudge(modelSubject(model), envelope?.p, cells.members.length);
    const reference = UNDER_TRUTH[isGibbs ? "gibbs" : onPixels ? "pixels" : "voronoi"];
    return {
      data: { ...observed, ...law, low: envelope?.low, high: envelope?.high, p: envelope?.p, kriged: map?.records },
      verdict: envelope
        ? (tooFew ?? `${judgement(modelSubject(model), envelope.p)} by the variogram of its residuals, which ${shape}.`)
        : `${modelSubject(model)} leaves residuals whose variogram ${shape}.`,
      rejected: envelope && !tooFew ? rejects(envelope.p) : undefined,
      details: [
        ...(law
          ? [
              `Nugget ${formatNumber(law.nugget)}, partial sill ${formatNumber(law.partialSill)}, range ${formatAmount(law.range, distanceUnit(window))}.`,
            ]
          : []),
        ...(law && reachesLimit(law, observed)
          ? ["The range is the longest that was searched: the variogram has not levelled off."]
          : []),
        reference,
        ...leftOutNotes(field),
        ...(cells.shapes.length > MAX_CELLS ? [`About ${counted(MAX_CELLS, "cell")} were used, spread evenly.`] : []),
        ...(envelope ? [...roundingNotes(study, "space"), ...fewSimulationsCaveats(options.sims)] : [UNTESTED]),
        ...modelCaveats(model),
      ],
      views: () => [
        {
          kind: "curve",
          id: "variogram",
          title: `Variogram of the ${subject}`,
          caption: `A rise with distance means that nearby cells err in the same way. ${reference}`,
          curve: {
            x: { label: "Distance", unit: distanceUnit(window) },
            y: { label: "Semivariance", fromZero: true },
            ...drawnBins(observed, law, envelope),
            style: "dots",
            labels: { theory: "fitted exponential law" },
          },
        },
        ...(map?.views() ?? []),
      ],
    };
  },
};
