import type { PixelLayout } from "../../geometry/pixels";
import type { Model } from "../../model/types";
import { indicesWhere, pick } from "../../numerics/arrays";
import type { Random } from "../../numerics/random";
import { counted } from "../../phrases";
import { pickPoints } from "../../study/events";
import type { Events } from "../../study/types";
import { type Cells, observedVoronoiCells, pixelCounter, voronoiCells } from "../cells/cells";
import { type CellOptions, cellKind, chosenLayout } from "../cells/layout";
import { pearsonResidual } from "../cells/pixels";
import { nullCatalog } from "../envelopes/null-catalogs";
import type { Context } from "../framework/analysis";
import { type PeriodOptions, chosenPeriod } from "../framework/period";

export interface ResidualFieldOptions extends PeriodOptions, CellOptions {
  readonly model?: string;
  readonly sims: number;
}

export interface ResidualCells {
  readonly cells: Cells;
  /** Absent for Voronoi cells. */
  readonly layout?: PixelLayout;
  readonly expected: Float64Array;
  readonly residuals: Float64Array;
  /** The cells whose residuals are finite, with those residuals and their centres. */
  readonly kept: Uint32Array;
  readonly values: Float64Array;
  readonly centres: Cells["centres"];
}

/** The catalog's residuals, and the same for catalogs of the model. Those of pixels are Pearson's. */
export function residualCells(
  { study }: Context,
  model: Model,
  options: ResidualFieldOptions,
  voronoiResidual: (count: number, expected: number) => number,
): { observed: ResidualCells; simulate(random: Random): ResidualCells } {
  const { window } = study;
  const period = chosenPeriod(options, window);
  const onPixels = cellKind(options, "pixels") === "pixels";
  const pixelCount = Math.max(200, Math.min(2500, study.events.targets.length / 4));
  const layout = onPixels ? chosenLayout(options, window.region, pixelCount) : undefined;
  const cellsOf = layout
    ? pixelCounter(window, layout, period)
    : (events: Events) => voronoiCells(events, window, period);

  function measure(cells: Cells, expected: Float64Array): ResidualCells {
    const residuals = expected.map((mean, i) => (onPixels ? pearsonResidual : voronoiResidual)(cells.counts[i], mean));
    const kept = indicesWhere(residuals.length, (cell) => Number.isFinite(residuals[cell]));
    return {
      cells,
      layout,
      expected,
      residuals,
      kept,
      values: pick(residuals, kept),
      centres: pickPoints(cells.centres, kept),
    };
  }

  const cells = onPixels ? cellsOf(study.events) : observedVoronoiCells(study, period);
  const expected = model.intensity().integrate(cells.shapes, period);
  const isAlwaysExpected = onPixels && model.intensity().dependence === "none";
  return {
    observed: measure(cells, expected),
    simulate(random) {
      const events = nullCatalog(study, model, random);
      const drawn = cellsOf(events);
      return measure(
        drawn,
        isAlwaysExpected ? expected : model.intensity(events, { coarse: true }).integrate(drawn.shapes, period),
      );
    },
  };
}

/** A line for `details`, if any cell has no finite residual. */
export function leftOutNotes({ residuals, kept }: ResidualCells): string[] {
  const count = residuals.length - kept.length;
  return count ? [`Left out: ${counted(count, "pixel")} with events where the model's rate is zero.`] : [];
}
