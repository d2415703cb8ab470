import { climb, type ClimbOptions, type Summit } from "./climb";
import { isInert } from "./curvature";
import type { Landscape, Site } from "./landscape";
import { stepLength } from "./quadratic";
import { scaled, type Vector } from "./vectors";

const LEAPS = [1, 2, 3, 5, 8, 12].flatMap((decades) => [decades * Math.LN10, -decades * Math.LN10]);
const MOST_ESCAPES = 10;
const LEAST_GAIN = 1e-6;

/** The points where one unknown alone is many times smaller or larger than in `point`. */
function leapsFrom(landscape: Landscape, point: Float64Array, i: number): Float64Array[] {
  const axis = landscape.axes[i];
  const from = axis.coordinate(point[i]);
  const targets = LEAPS.map((leap) => (axis.logarithmic ? from + leap : (from || 1) * Math.exp(leap)));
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
  const higherFrom = (point: Float64Array | undefined) => {
    const restart = point && landscape.at(point);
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
function nearExit(landscape: Landscape, site: Site, inert: readonly number[]): Float64Array | undefined {
  const exits = inert.map((i) => exitBy(landscape, site, i));
  return bestExit(exits, site.value + LEAST_GAIN / 100);
}

function farExit(landscape: Landscape, site: Site, inert: readonly number[], start: Float64Array) {
  const points = inert.flatMap((i) => leapsFrom(landscape, site.point.with(i, start[i]), i));
  // What is foreseen from far below the plateau is not to be trusted.
  const exits = points
    .map((point) => landscape.at(point))
    .flatMap((lookout) =>
      lookout && lookout.value > site.value - 1 ? [...site.point.keys()].map((i) => exitBy(landscape, lookout, i)) : [],
    );
  return bestExit(exits, site.value + 0.5);
}

interface Exit {
  readonly point: Float64Array;
  readonly hope: number;
}

function bestExit(exits: readonly Exit[], least: number): Float64Array | undefined {
  const exit = best(exits, ({ hope }) => hope);
  return exit && exit.hope > least ? exit.point : undefined;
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
