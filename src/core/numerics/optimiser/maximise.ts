import { axisFor } from "./axis";
import { climb, type ClimbOptions, type Summit } from "./climb";
import { climbPastPlateaus, foothold } from "./escape";
import { Landscape } from "./landscape";
import type { Objective, Unknown } from "./objective";
import { searchProfiles } from "./profile";

/** Within about a ten-thousandth of a standard error. */
export const TOLERANCE = 1e-8;

export function landscapeOf(objective: Objective, unknowns: readonly Unknown[]): Landscape {
  const held = unknowns.map(({ jumps }) => jumps === true);
  return new Landscape(objective, unknowns.map(axisFor), held);
}

/** Finds a maximum within the bounds from any start. Gives nothing if the objective has no value near the start. */
export function maximise(
  objective: Objective,
  unknowns: readonly Unknown[],
  start: Float64Array,
  options: ClimbOptions = { tolerance: TOLERANCE },
): (Summit & { readonly gain: number }) | undefined {
  const landscape = landscapeOf(objective, unknowns);
  const first = foothold(landscape, start);
  if (!first) return undefined;
  let summit = climbPastPlateaus(landscape, first, options);
  if (landscape.held.includes(true)) {
    const { site, settled } = searchProfiles(landscape, summit.site, unknowns);
    summit = climb(landscape, site, options);
    if (!settled) summit = { ...summit, ending: "exhausted" };
  }
  return { ...summit, gain: summit.site.value - first.value };
}
