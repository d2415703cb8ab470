import type { Forecast } from "../../catalog/types";
import { gridPartition } from "../../geometry/partition";
import { planeArea } from "../../geometry/projection";
import type { Region } from "../../geometry/types";
import type { FieldCall, FileReference } from "../../language/checked";
import { refuse } from "../../problem";
import { firstMagnitudeBin, forecastGrid } from "../forecast-grid";
import type { StepField } from "../types";
import { stepField } from "./step-field";

/** What a call of `forecast()` takes from its file: the grid, and the magnitude bins from `firstBin` up. */
export function forecastBins(forecast: Forecast, file: FileReference, call: FieldCall, region: Region) {
  if (!region.projection) {
    const message = "A forecast is a grid in longitude and latitude, so the window needs a geographic region.";
    refuse("window-mismatch", `${message} Add region "${file.path}" to it.`, { span: call.span });
  }
  const { min_magnitude: minMagnitude, duration } = call.options;
  return {
    grid: forecastGrid(forecast, file, (region.mapBounds.x0 + region.mapBounds.x1) / 2),
    firstBin: firstMagnitudeBin(forecast, typeof minMagnitude === "number" ? minMagnitude : undefined, file),
    duration: Number(duration),
  };
}

export function forecastField(forecast: Forecast, file: FileReference, call: FieldCall, region: Region): StepField {
  const { grid, firstBin, duration } = forecastBins(forecast, file, call, region);
  const bins = forecast.magnitudes.length;
  const rates = Float64Array.from(grid.sources, (source, cell) => {
    let count = 0;
    for (let bin = firstBin; bin < bins; bin++) count += forecast.rates[source * bins + bin];
    return count / (planeArea(grid.boxes[cell], region.projection) * duration);
  });
  return stepField(gridPartition(grid), (cell) => (cell < 0 ? NaN : rates[cell]), region);
}
