// The ratio of a model's rate to a variable-bandwidth kernel estimate (Adelfio and Chiodi 2008).
import { greatest } from "d3-array";
import type { Window } from "../../geometry/types";
import type { Model } from "../../model/types";
import { refuse } from "../../problem";
import type { Analysis, Context } from "../framework/analysis";
import { againstOption, modelOption, periodOptions } from "../framework/options";
import { type PeriodOptions, chosenPeriod } from "../framework/period";
import type { Colouring, Column } from "../views/view";
import { formatNumber, modelCaveats, modelSubject } from "../views/wording";
import { cellMapper, diverging, dotsNote } from "./cell-maps";
import { type Cells, cellRecords, pixelCells } from "./cells";
import { rivalOf } from "./comparison";
import { bandwidthFloor, kernelEstimate } from "./kernel-estimate";
import { type LayoutOptions, chosenLayout, layoutOptions } from "./layout";
import { findingsOf } from "./misfits";
import { patchesOf } from "./patches";
import { formatPatch } from "./places";
import { SPELLS, expectedInStrips, misfitsInStrips, stripView, stripsOf } from "./strips";

const AXES = { lat: "y", lon: "x", y: "y", x: "x", none: undefined } as const;
const USUAL_PIXELS = 3000;
const BY_TIME = "The same ratio in strips of the region and spells of time. A long horizontal run is a lasting fault.";

interface RatioOptions extends PeriodOptions, LayoutOptions {
  readonly model?: string;
  readonly against?: string;
  readonly along?: keyof typeof AXES;
}

/** What the model and its rival expect in the same cells. */
interface Ratios {
  readonly expected: Float64Array;
  readonly rivalExpected: Float64Array;
  readonly ratio: Float64Array;
}

function ratiosOf(expected: Float64Array, rivalExpected: Float64Array): Ratios {
  return { expected, rivalExpected, ratio: expected.map((value, cell) => value / rivalExpected[cell]) };
}

function layerOf({ expected, rivalExpected, ratio }: Ratios, model: Model, rival: Model) {
  const colouring: Colouring = diverging(
    "log₂ of the ratio",
    ratio.map(Math.log2),
    [`${model.name} expects fewer`, `${model.name} expects more`],
    1,
  );
  const columns: Column[] = [
    { label: `Expected by ${model.name}`, values: expected },
    { label: `Expected by ${rival.name}`, values: rivalExpected },
    { label: "Ratio", values: ratio },
  ];
  // Beyond a factor of 32 the ratio says more about the tails of kernels than about the model.
  return { colouring: { ...colouring, hues: "reversed" as const, limit: Math.min(5, colouring.limit ?? 5) }, columns };
}

/** The events smoothed with a variable bandwidth, and in time too if `inTime`. */
function smoothedRival(context: Context, cells: Cells, inTime: boolean): Model {
  const { window } = context.study;
  const { start, end } = cells.period ?? window;
  const events = cells.members.length;
  const neighbors = Math.min(events - 1, Math.max(3, Math.min(50, Math.round(Math.sqrt(events) / 2))));
  const inSpace = { neighbors, floor: bandwidthFloor(window.region, cells) };
  return kernelEstimate(
    context,
    inTime ? { ...inSpace, time_bandwidth: (end - start) / SPELLS / 2 } : inSpace,
    cells.period,
  );
}

/** Names the patch in which the two expected counts are furthest apart for their size. */
function ratioVerdict(cells: Cells, { expected, rivalExpected }: Ratios, model: Model, rival: string, window: Window) {
  const patches = patchesOf({ ...cells, counts: rivalExpected }, expected, window.region.bounds, [8]);
  const patch = greatest(patches, ({ count, total }) => Math.abs(Math.sqrt(total) - Math.sqrt(count)));
  if (!patch || patches.every(({ count, total }) => Math.abs(total - count) <= 0.01 * count)) {
    return `${modelSubject(model)} expects nearly the same as ${rival} in each broad area.`;
  }
  const amounts = `${formatNumber(patch.total)} events against the ${formatNumber(patch.count)} of ${rival}`;
  return `Among broad areas, model "${model.name}" differs most from ${rival} ${formatPatch(patch, window)}, where it expects ${amounts}.`;
}

export const ratio: Analysis<RatioOptions> = {
  name: "ratio",
  title: "Ratio Map",
  tab: { group: "Compare", label: "Ratio", model: "rate" },
  help: "map one model's rate over another's, in space and by time",
  options: [
    modelOption,
    {
      ...againstOption,
      unset: "smoothed",
      help: "the model to divide by; the default is a variable-bandwidth smooth of the events",
    },
    {
      name: "along",
      label: "Time against",
      help: "the coordinate to plot against time; the default is lat or y",
      type: "choice",
      choices: Object.keys(AXES),
    },
    ...layoutOptions,
    ...periodOptions,
  ],
  needs: ["catalog", "space"],
  run(context, options) {
    const { study } = context;
    const { window } = study;
    const axis = AXES[options.along ?? (window.hasTime ? "y" : "none")];
    if (axis && !window.hasTime) refuse("bad-option", "The study has no times, so leave out --along.");
    const model = context.model(options.model);
    const named = options.against === undefined ? undefined : rivalOf(context, model, options.against);
    const cells = pixelCells(study, chosenLayout(options, window.region, USUAL_PIXELS), chosenPeriod(options, window));
    const rival = named ?? smoothedRival(context, cells, false);
    const [ours, theirs] = [model, rival].map((each) => each.intensity().integrate(cells.shapes, cells.period));
    const inSpace = ratiosOf(ours, theirs);
    const strips = axis && stripsOf(study, axis, cells);
    const byTime =
      strips &&
      ratiosOf(expectedInStrips(model, strips), expectedInStrips(named ?? smoothedRival(context, cells, true), strips));
    const misfits = strips && byTime ? misfitsInStrips(model, strips, byTime.expected, study) : [];
    const fields = ({ expected, rivalExpected, ratio }: Ratios, i: number) => {
      return { expected: expected[i], rivalExpected: rivalExpected[i], ratio: ratio[i] };
    };
    const stripRecords =
      byTime &&
      strips.boxes.map(({ x0: start, x1: end, y0: low, y1: high }, i) => {
        return { start, end, low, high, count: strips.counts[i], ...fields(byTime, i) };
      });
    const title = `${model.name} over ${rival.name}`;
    return {
      data: { cells: cellRecords(cells, window, (cell) => fields(inSpace, cell)), strips: stripRecords },
      verdict: ratioVerdict(cells, inSpace, model, named ? `"${named.name}"` : "the smoothed events", window),
      details: [
        ...misfits.map(({ text }) => text),
        ...(named
          ? []
          : [
              "Smoothing spreads sharp clusters, so even a true model is above 1 on them and below 1 beside them. It also thins out at the boundary, where a true model is about 1.4.",
            ]),
        ...modelCaveats(model),
      ],
      findings: findingsOf(misfits),
      views() {
        const { colouring, columns } = layerOf(inSpace, model, rival);
        const caption = "The ratio of expected counts. Against the smoothed events, a high ratio marks a quiet gap.";
        const map = cellMapper(
          study,
          cells,
          columns,
        )({ id: "ratio-map", title: `Ratio of ${title}`, caption }, colouring);
        if (!strips || !byTime) return [map];
        const view = stripView(strips, study, layerOf(byTime, model, rival));
        return [
          map,
          {
            ...view,
            id: "ratio-by-time",
            title: `Ratio of ${title}, by time`,
            caption: BY_TIME + dotsNote(cells.members.length),
          },
        ];
      },
    };
  },
};
