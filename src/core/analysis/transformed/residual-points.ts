// Super-thinned residuals (Clements, Schoenberg and Veen 2012, Environmetrics 23, 606), of which thinned and superposed
// ones are the extremes.
import { evenPoints } from "../../geometry/even-points";
import { volumeOf } from "../../geometry/region";
import { uniformPoints } from "../../geometry/sample";
import type { Points } from "../../geometry/types";
import { partsOf } from "../../language/formulas";
import type { Intensity } from "../../model/intensity/intensity";
import type { Model } from "../../model/types";
import { concatenated, indicesWhere } from "../../numerics/arrays";
import type { Random } from "../../numerics/random";
import { median } from "../../numerics/statistics";
import { pickPoints, sortByTime } from "../../study/events";

/** The sample behind the median of λ is as large as about this many evaluations of a kernel allow. */
const MEDIAN_BUDGET = 2 ** 23;
const SMALLEST_SAMPLE = 2 ** 12;
const LARGEST_SAMPLE = 2 ** 17;

export interface ResidualPoints {
  /** The indices of the events that were kept. */
  readonly kept: Uint32Array;
  readonly added: Points;
  /** Both kinds, in time order. */
  readonly all: Points;
  /** For each of `all`, its place among the kept events followed by the added points. */
  readonly order: Uint32Array;
}

/** The median of λ over the window's volume. */
export function medianRate(model: Model, intensity: Intensity): number {
  const { lambda } = model.definition;
  const sumsOverEvents =
    intensity.dependence !== "none" ||
    (lambda && partsOf(lambda).some((part) => part.kind === "field" && !("file" in part.call.options)));
  const affordable = Math.floor(MEDIAN_BUDGET / (sumsOverEvents ? intensity.events.t.length : 1));
  const size = Math.max(SMALLEST_SAMPLE, Math.min(LARGEST_SAMPLE, affordable));
  return median(intensity.at(evenPoints(intensity.window, size)));
}

/**
 * Keeps each target with probability min(k/λ, 1) and, with `fill`, adds a Poisson process of rate max(k − λ, 0). Each
 * choice is put as whether λ exceeds a random level, which the intensity can answer without finishing its sums.
 */
export function residualPoints(intensity: Intensity, k: number, fill: boolean, random: Random): ResidualPoints {
  const { window, events } = intensity;
  const dropped = intensity.exceedsAtTargets(Float64Array.from(events.targets, () => k / random.uniform()));
  const kept = events.targets.filter((_, target) => !dropped[target]);
  const candidates = uniformPoints(window, fill ? random.poisson(k * volumeOf(window)) : 0, random);
  const levels = candidates.t.map(() => k * random.uniform());
  const covered = levels.length ? intensity.exceeds(candidates, levels) : [];
  const added = pickPoints(
    candidates,
    indicesWhere(covered.length, (i) => !covered[i]),
  );
  const survivors = pickPoints(events, kept);
  const both = {
    t: concatenated(Float64Array, [survivors.t, added.t]),
    x: concatenated(Float64Array, [survivors.x, added.x]),
    y: concatenated(Float64Array, [survivors.y, added.y]),
    ...(survivors.z && added.z && { z: concatenated(Float64Array, [survivors.z, added.z]) }),
  };
  const order = sortByTime(Uint32Array.from(both.t.keys()), both.t);
  return { kept, added, all: pickPoints(both, order), order };
}
