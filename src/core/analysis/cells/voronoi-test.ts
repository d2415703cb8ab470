// The gamma law of Voronoi residuals (Bray, Wong, Barr and Schoenberg 2014, Annals of Applied Statistics 8, 2247), and
// a Monte Carlo test that does not rest on it.
import { range } from "d3-array";
import type { Window } from "../../geometry/types";
import type { Model } from "../../model/types";
import { gammaCdf, gammaTail, normalQuantile } from "../../numerics/distributions";
import { countAtMost } from "../../numerics/sorted";
import { sorted, sum } from "../../numerics/statistics";
import { type Envelope, bandsOf, envelopeOf, simulateCurves } from "../envelopes/envelope";
import { nullCatalog } from "../envelopes/null-catalogs";
import type { Context } from "../framework/analysis";
import type { CurveView } from "../views/view";
import { type Cells, voronoiCells } from "./cells";
import { type Patch, patchesOf } from "./patches";

/** The shape and rate of the gamma law that the expected count in a Poisson-Voronoi cell roughly follows. */
const CELL_SHAPE = 3.569;

/** On a line a cell is half of two exponential gaps, and the law is exact. */
export const gammaShapeIn = ({ region }: Window) => (region.space === "line" ? 2 : CELL_SHAPE);

export function cellP(count: number, expected: number, shape = CELL_SHAPE): number {
  return gammaCdf(expected / count, shape, shape);
}

/** The normal quantile of `cellP`, with the sign of the residual: positive where events are denser than expected. */
export function cellScore(count: number, expected: number, shape = CELL_SHAPE): number {
  const p = cellP(count, expected, shape);
  return p < 0.5 ? -normalQuantile(p) : normalQuantile(gammaTail(expected / count, shape, shape));
}

const TENTHS = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
const LOW_TAIL = [0.001, 0.01, 0.025, 0.05];
const LEVELS = [...TENTHS, ...LOW_TAIL, ...LOW_TAIL.map((level) => 1 - level)];

const BLOCKS = 8;

/** The share of events less the share of expected events, west of each line between blocks and then south of each. */
function imbalances(blocks: readonly Patch[]): number[] {
  const [events, expected] = [sum(blocks.map(({ count }) => count)), sum(blocks.map(({ total }) => total))];
  return [(i: number) => i % BLOCKS, (i: number) => Math.floor(i / BLOCKS)].flatMap((position) =>
    range(1, BLOCKS).map((line) =>
      sum(blocks.map(({ count, total }, i) => (position(i) < line ? count / events - total / expected : 0))),
    ),
  );
}

/**
 * The share of cells' p below each level, which shows clustering; the Pearson residuals of the whole region, its
 * quarters and its sixteenths, which show a wrong rate; and the imbalances, which show a missing trend.
 */
function signatureOf(cells: Cells, expected: Float64Array, window: Window): number[] {
  const { bounds } = window.region;
  const ascending = sorted(expected.map((value, cell) => cellP(cells.counts[cell], value, gammaShapeIn(window))));
  return [
    ...LEVELS.map((level) => countAtMost(ascending, level) / ascending.length),
    ...patchesOf(cells, expected, bounds, [1, 2, 4]).map(
      ({ count, total }) => count && (count - total) / Math.sqrt(total),
    ),
    ...imbalances(patchesOf(cells, expected, bounds, [BLOCKS])),
  ];
}

function histogramOf(signature: ArrayLike<number>): number[] {
  const below = [0, ...TENTHS.map((_, i) => signature[i]), 1];
  return below.slice(1).map((share, i) => share - below[i]);
}

export interface VoronoiTest {
  readonly histogram: number[];
  readonly histogramEnvelope?: Envelope;
  readonly p?: number;
  /** What the cells' sizes show, if they alone would be unusual. */
  readonly spread?: "uneven" | "even";
}

/** Treats the catalog and simulations of the model alike, so boundary cells and clustering cannot spoil the test. */
export function voronoiTest(
  context: Context,
  model: Model,
  cells: Cells,
  expected: Float64Array,
  sims: number,
): VoronoiTest {
  const { window } = context.study;
  const observed = signatureOf(cells, expected, window);
  const histogram = histogramOf(observed);
  const simulated = simulateCurves(context, {
    label: "Simulating Voronoi residuals",
    sims,
    width: observed.length,
    draw(random) {
      const events = nullCatalog(context.study, model, random);
      const drawn = voronoiCells(events, window, cells.period);
      return signatureOf(
        drawn,
        model.intensity(events, { coarse: true }).integrate(drawn.shapes, cells.period),
        window,
      );
    },
  });
  if (!simulated.length) return { histogram };
  const inTails = (shares: number[]) => [shares[0] + shares[shares.length - 1]];
  const histograms = simulated.map(histogramOf);
  const { low, high } = envelopeOf(inTails(histogram), histograms.map(inTails));
  const [tails] = inTails(histogram);
  return {
    histogram,
    histogramEnvelope: envelopeOf(histogram, histograms),
    p: envelopeOf(observed, simulated).p,
    spread: tails > high[0] ? "uneven" : tails < low[0] ? "even" : undefined,
  };
}

export function histogramView({ histogram, histogramEnvelope }: VoronoiTest): CurveView {
  return {
    kind: "curve",
    id: "voronoi-p-values",
    title: "The cells' p-values",
    caption:
      "Roughly flat under a true model. A tall bar at the left means too many small cells (the model expects too " +
      "few events there), at the right too many large ones; both mean clustering that the model lacks.",
    curve: {
      x: { label: "Cell p-value" },
      y: { label: "Share of cells" },
      argument: histogram.map((_, bin) => (bin + 0.5) / histogram.length),
      observed: histogram,
      theory: histogramEnvelope?.mean ?? histogram.map(() => 1 / histogram.length),
      envelope: bandsOf(histogramEnvelope),
      style: "bars",
    },
  };
}
