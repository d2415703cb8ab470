import { greatest } from "d3-array";
import { shapeArea } from "../../geometry/shape";
import type { Box, Period } from "../../geometry/types";
import { sumsOver } from "../../language/formulas";
import type { Model } from "../../model/types";
import { poissonTwoSidedP } from "../../numerics/distributions";
import { sum } from "../../numerics/statistics";
import { formatCount } from "../../phrases";
import { unjittered } from "../../study/jitter";
import type { Lattice } from "../../study/lattice";
import type { Study } from "../../study/types";
import type { Finding } from "../framework/analysis";
import { formatNumber, modelSubject, rejects } from "../views/wording";
import type { Cells } from "./cells";
import { patchesOf } from "./patches";
import { formatPatch } from "./places";

/** A part of the window, with its observed and expected counts. */
export interface Tally {
  readonly count: number;
  readonly expected: number;
  /** Its extent, on any axes that all the tallies share. */
  readonly box: Box;
  /** For a stretch of time over the whole region. */
  readonly period?: Period;
  /** The factor by which the catalog's rounding alone could raise or lower its count. */
  readonly slack?: number;
  /** Such as "from 2011-03-01 to 2011-04-01". */
  where(): string;
}

export type Totals = [count: number, expected: number];

export interface Misfit extends Finding {
  /** The text without its subject and full stop. */
  readonly clause: string;
}

/** The log of the Poisson likelihood ratio, which still ranks misfits whose p has underflowed. */
function surprise(count: number, expected: number): number {
  return (count && count * Math.log(count / expected)) - (count - expected);
}

export function observedAgainstExpected(count: number, expected: number): string {
  return `${formatCount(count)} observed against ${formatNumber(expected)} expected`;
}

/** A Papangelou intensity is low around the events themselves, so its residuals vary far more than Poisson counts. */
function clauseOf(model: Model, [count, expected]: Totals, where: string): string {
  const doubt = sumsOver(model.definition, "others") ? ", which for a Gibbs model may well be chance" : "";
  const numbers = observedAgainstExpected(count, expected);
  return `expects too ${count > expected ? "few" : "many"} events ${where}: ${numbers}${doubt}`;
}

const overlap = (a: Box, b: Box) => a.x0 < b.x1 && b.x0 < a.x1 && a.y0 < b.y1 && b.y0 < a.y1;

/**
 * The worst excess and the worst shortfall, worse first, if chance cannot explain them among so many tallies. Each must
 * also stand out from the model scaled to the totals, or a rate that is wrong everywhere would be blamed on one part.
 * The second lies apart from the first, so that no part is said to have both too few events and too many.
 */
export function worstMisfits(model: Model, tallies: readonly Tally[], totals: Totals): Misfit[] {
  const scale = totals[1] > 0 ? totals[0] / totals[1] : 1;
  const allowed = ({ count, expected, slack = 1 }: Tally) =>
    count > expected ? expected * slack * Math.max(1, scale) : (expected / slack) * Math.min(1, scale);
  const surpriseOf = (tally: Tally) => surprise(tally.count, allowed(tally));
  const isExcess = ({ count, expected }: Tally) => count > expected;
  const candidates = tallies.filter((tally) =>
    isExcess(tally) ? tally.count > allowed(tally) : tally.count < allowed(tally),
  );
  const first = greatest(candidates, surpriseOf);
  const others = candidates.filter(
    (tally) => first && isExcess(tally) !== isExcess(first) && !overlap(tally.box, first.box),
  );
  return [first, greatest(others, surpriseOf)].flatMap((tally) => {
    if (!tally || !rejects(tallies.length * poissonTwoSidedP(tally.count, allowed(tally)))) return [];
    const clause = clauseOf(model, [tally.count, tally.expected], tally.where());
    const when = tally.period && { ...tally.period, tooFew: isExcess(tally) };
    return { clause, text: `${modelSubject(model)} ${clause}.`, importance: 0.95 - 9 / (15 + surpriseOf(tally)), when };
  });
}

/** A stretch holds up to one more node of a grid than its length is worth. */
export const slackOf = (length: number, lattice?: Lattice) => 1 + (lattice?.step ?? 0) / length;

/** What is wrong with the totals, if chance cannot explain them. */
export function overallClause(model: Model, totals: Totals): string | undefined {
  return rejects(poissonTwoSidedP(...totals)) ? clauseOf(model, totals, "overall") : undefined;
}

export function misfitsInSpace(
  model: Model,
  cells: Pick<Cells, "centres" | "areas" | "counts">,
  expected: Float64Array,
  { window, rounding }: Study,
): Misfit[] {
  const { area, mapShape } = window.region;
  const toMap = shapeArea(mapShape) / area;
  const [horizontal, vertical] = unjittered(rounding(), window).place ?? [];
  const patches = patchesOf(cells, expected, window.region.bounds, [4, 8, 16, 32]).filter(({ area }) => area > 0);
  const tallies = patches.map((patch) => {
    const side = Math.sqrt(patch.area * toMap);
    const slack = slackOf(side, horizontal) * slackOf(side, vertical);
    return { ...patch, expected: patch.total, slack, where: () => formatPatch(patch, window) };
  });
  return worstMisfits(model, tallies, [sum(cells.counts), sum(expected)]);
}

export function findingsOf(misfits: readonly Misfit[]): Finding[] {
  return misfits.map(({ text, importance, when }) => ({ text, importance, when }));
}

/** A verdict without a test: the worst misfit, or the totals and the kind of thing that was searched in vain. */
export function misfitVerdict(model: Model, misfits: readonly Misfit[], totals: Totals, searched: string): string {
  if (misfits.length) return misfits[0].text;
  const overall = overallClause(model, totals);
  return overall
    ? `${modelSubject(model)} ${overall}, and no ${searched} stands out.`
    : `${modelSubject(model)} has no ${searched} that stands out, with ${observedAgainstExpected(...totals)}.`;
}
