import { climb, type ClimbOptions, type Summit } from "./climb";
import { isInert } from "./curvature";
import type { Landscape, Site } from "./landscape";
import { stepLength } from "./quadratic";
import { scaled, type Vector } from "./vectors";

/** In powers of ten. */
const LEAPS = [1, -1, 2, -2, 3, -3, 5, -5, 8, -8, 12, -12];
const JOINT_LEAPS = [2.5, -2.5];
const MOST_ESCAPES = 10;
const MOST_VISITS = 12;
const LEAST_GAIN = 1e-6;

/** The points where one unknown alone is many times smaller or larger than in `point`. */
function leapsFrom(landscape: Landscape, point: Float64Array, i: number, decades = LEAPS): Float64Array[] {
  const axis = landscape.axes[i];
  const from = axis.coordinate(point[i]);
  const targets = decades.map((leap) => (axis.logarithmic ? from + leap * Math.LN10 : (from || 1) * 10 ** leap));
  const inside = new Set(targets.map((target) => Math.min(axis.high, Math.max(axis.low, target))));
  return [...inside].map((target) => point.with(i, axis.value(target)));
}

/** The start itself if the objective has a value there; else the best point a leap away that has one. */
export function foothold(landscape: Landscape, start: Float64Array): Site | undefined {
  return (
    landscape.at(start) ??
    best(
      [...start.keys()].flatMap((i) => leapsFrom(landscape, start, i)).map((point) => landscape.at(point)),
      (site) => site.value,
    )
  );
}

/**
 * Climbs, and then looks over the edge of any plateau on which the climb ends. A productivity near zero makes one for
 * its kernel's parameters, and so does a kernel far too narrow or too wide for its productivity.
 */
export function climbPastPlateaus(landscape: Landscape, start: Site, options: ClimbOptions): Summit {
  let summit = climb(landscape, start, options);
  const higherFrom = (restart: Site | undefined) => {
    const rival = restart && climb(landscape, restart, { ...options, secants: undefined });
    return rival && rival.site.value > summit.site.value + LEAST_GAIN + summit.site.noise ? rival : undefined;
  };
  for (let escapes = 0; summit.ending !== "exhausted"; escapes++) {
    const { site } = summit;
    const inert = [...site.point.keys()].filter((i) => !landscape.held[i] && isInert(site, i));
    const higher =
      higherFrom(nearExit(landscape, site, inert)) ?? higherFrom(farExit(landscape, site, inert, start.point));
    if (!higher) break;
    summit = escapes < MOST_ESCAPES ? higher : { ...higher, ending: "exhausted" };
  }
  return summit;
}

/** However little one unknown gains alone by leaving its bound, it may gain much together with others. */
function nearExit(landscape: Landscape, site: Site, inert: readonly number[]): Site | undefined {
  const exits = inert.map((i) => exitBy(landscape, site, i));
  return bestExit(landscape, exits, site.value + LEAST_GAIN / 100);
}

function farExit(landscape: Landscape, site: Site, inert: readonly number[], start: Float64Array) {
  const leaps = (point: Float64Array, i: number, decades: number[]) =>
    leapsFrom(landscape, point.with(i, start[i]), i, decades);
  const joint = (i: number, j: number) => leaps(site.point, i, JOINT_LEAPS).flatMap((at) => leaps(at, j, JOINT_LEAPS));
  const points = inert.flatMap((i, k) => [
    ...leaps(site.point, i, LEAPS),
    ...inert.slice(0, k).flatMap((j) => joint(i, j)),
  ]);
  // What is foreseen from far below the plateau is not to be trusted.
  const exits = points
    .map((point) => landscape.at(point))
    .flatMap((lookout) =>
      lookout && lookout.value > site.value - 1 ? [...site.point.keys()].map((i) => exitBy(landscape, lookout, i)) : [],
    );
  return bestExit(landscape, exits, site.value + 0.5);
}

interface Exit {
  readonly point: Float64Array;
  readonly hope: number;
}

/** Hopes deceive, so the most hopeful exits are visited and judged by what is there. */
function bestExit(landscape: Landscape, exits: readonly Exit[], least: number): Site | undefined {
  const hopeful = exits.filter(({ hope }) => hope > least).sort((a, b) => b.hope - a.hope);
  const sites = hopeful.slice(0, MOST_VISITS).map(({ point }) => landscape.at(point));
  return best(sites, ({ value }) => value);
}

/** A Newton step in one unknown's own units, in which a bound's plateau does not exist. */
function exitBy(landscape: Landscape, site: Site, i: number): Exit {
  const axis = landscape.axes[i];
  const step = site.gradient[i] / site.information[i][i];
  const value = site.point[i] + step * axis.slope(site.point[i]);
  const [first, last] = [axis.value(axis.low), axis.value(axis.high)];
  const inside = value > Math.min(first, last) && value < Math.max(first, last);
  // A long step is believable only straight away from a bound at which the objective is linear in the unknown.
  const believable =
    Math.abs(step) < 10 * site.scales[i] || Math.abs(site.gradient[i] / axis.slope(site.point[i])) > 1e-3;
  return inside && believable
    ? { point: site.point.with(i, value), hope: site.value + (step * site.gradient[i]) / 2 }
    : { point: site.point, hope: site.value };
}

/** A higher site to either side of a saddle. */
export function offSaddle(landscape: Landscape, site: Site, uphill: Vector): Site | undefined {
  const longest = Math.min(1, 1 / stepLength(uphill, site.scales));
  const sites = [1, -1, 0.1, -0.1].map((share) => landscape.after(site, scaled(uphill, share * longest)));
  const highest = best(sites, ({ value }) => value);
  return highest && highest.value > site.value + site.noise + 1e-6 ? highest : undefined;
}

function best<T>(candidates: readonly (T | undefined)[], merit: (candidate: T) => number): T | undefined {
  return candidates.reduce((a, b) => (b !== undefined && (a === undefined || merit(b) > merit(a)) ? b : a), undefined);
}
