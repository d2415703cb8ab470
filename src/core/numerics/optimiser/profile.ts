import { climb, NEGLIGIBLE_GAIN } from "./climb";
import type { Landscape, Site } from "./landscape";
import type { Bounds } from "./objective";
import { bestStep, predictedGain } from "./quadratic";

const COARSE_POINTS = 32;
const FINE_POINTS = 6;
const ZOOMS = 7;
const MOST_SWEEPS = 4;

/**
 * Searches the held unknowns, which have no gradient, one at a time: a coarse scan of the profile (the objective
 * maximised over the other unknowns), then ever finer ones around its best point. `settled` is false if the last
 * sweep still gained.
 */
export function searchProfiles(landscape: Landscape, start: Site, bounds: readonly Bounds[]) {
  const held = [...landscape.held.keys()].filter((i) => landscape.held[i]);
  let site = start;
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const before = site;
    const enclosed = held.map((i) => {
      const scan = coarseScan(site.point[i], bounds[i]);
      site = searchProfile(landscape, site, i, scan);
      return site.point[i] > Math.min(...scan) && site.point[i] < Math.max(...scan);
    });
    const done = held.length === 1 && enclosed[0];
    if (done || site.value < before.value + NEGLIGIBLE_GAIN) return { site, settled: true };
  }
  return { site, settled: false };
}

function searchProfile(landscape: Landscape, start: Site, i: number, scan: readonly number[]): Site {
  const tried = new Set([start.point[i]]);
  let leader = start;
  let values = scan;
  for (let zoom = 0; zoom <= ZOOMS; zoom++) {
    const fresh = values.filter((value) => !tried.has(value));
    const sites = fresh.flatMap((value) => landscape.at(leader.point.with(i, value)) ?? []);
    for (const value of fresh) tried.add(value);
    const hopes = sites.map((site) => ({ site, hope: hopeAt(site) })).sort((a, b) => b.hope - a.hope);
    for (const { site, hope } of hopes) {
      const refitted = hope > leader.value ? climb(landscape, site, { tolerance: 1e-5, maxSteps: 20 }).site : site;
      if (refitted.value > leader.value) leader = refitted;
    }
    const sorted = [...tried].sort((a, b) => a - b);
    const place = sorted.indexOf(leader.point[i]);
    values = evenlyBetween(sorted[place - 1] ?? sorted[place], sorted[place + 1] ?? sorted[place], FINE_POINTS);
  }
  return leader;
}

/** A generous guess at the profile, which spares most points their refit. */
function hopeAt(site: Site): number {
  const quadratic = { ...site, curvature: site.information };
  return site.value + 3 * predictedGain(quadratic, bestStep(quadratic));
}

/** From an eighth of the start to eight times it, and across the bounds if there are two. */
function coarseScan(start: number, { low, high, lowClosed, highClosed }: Bounds): number[] {
  const origin = [low, high, start === 0 ? -1 : 0].find((bound) => Number.isFinite(bound) && bound !== start) ?? 0;
  const near = evenlyBetween(-3, 3, COARSE_POINTS).map((octaves) => origin + (start - origin) * 2 ** octaves);
  const across = Number.isFinite(high - low) ? [low, ...evenlyBetween(low, high, COARSE_POINTS), high] : [];
  return [...near, ...across].filter(
    (value) => (lowClosed ? value >= low : value > low) && (highClosed ? value <= high : value < high),
  );
}

function evenlyBetween(low: number, high: number, count: number): number[] {
  return Array.from({ length: count }, (_, k) => low + ((high - low) * (k + 1)) / (count + 1));
}
