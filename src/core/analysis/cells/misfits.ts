import { greatest } from "d3-array";
import type { Window } from "../../geometry/types";
import type { Model } from "../../model/types";
import { poissonTwoSidedP } from "../../numerics/distributions";
import type { Finding } from "../analysis";
import { formatCount, formatNumber, modelSubject, rejects } from "../wording";
import type { Cells } from "./cells";
import { patchesOf } from "./patches";
import { formatPatch } from "./places";

/** A part of the window, with its observed and expected counts. */
export interface Tally {
  readonly count: number;
  readonly expected: number;
  /** Such as "from 2011-03-01 to 2011-04-01". */
  where(): string;
}

export interface Misfit extends Finding {
  /** The text without its subject and full stop. */
  readonly clause: string;
}

/** The log of the Poisson likelihood ratio, which still ranks misfits whose p has underflowed. */
function surprise({ count, expected }: Tally): number {
  return (count && count * Math.log(count / expected)) - (count - expected);
}

export function observedAgainstExpected(count: number, expected: number): string {
  return `${formatCount(count)} observed against ${formatNumber(expected)} expected`;
}

/** The worst excess and the worst shortfall, worse first, if chance cannot explain them among so many tallies. */
export function worstMisfits(model: Model, tallies: readonly Tally[]): Misfit[] {
  const sides = [tallies.filter((it) => it.count > it.expected), tallies.filter((it) => it.count < it.expected)];
  return sides
    .flatMap((side) => greatest(side, surprise) ?? [])
    .filter(({ count, expected }) => rejects(tallies.length * poissonTwoSidedP(count, expected)))
    .sort((a, b) => surprise(b) - surprise(a))
    .map((tally) => {
      const { count, expected } = tally;
      const numbers = observedAgainstExpected(count, expected);
      const clause = `expects too ${count > expected ? "few" : "many"} events ${tally.where()}: ${numbers}`;
      return { clause, text: `${modelSubject(model)} ${clause}.`, importance: 0.95 - 9 / (15 + surprise(tally)) };
    });
}

export function misfitsInSpace(
  model: Model,
  cells: Pick<Cells, "centres" | "areas" | "counts">,
  expected: Float64Array,
  window: Window,
): Misfit[] {
  const patches = patchesOf(cells, expected, window.region.bounds, [4, 8, 16, 32]).filter(({ area }) => area > 0);
  const tallies = patches.map((patch) => ({
    ...patch,
    expected: patch.total,
    where: () => formatPatch(patch, window),
  }));
  return worstMisfits(model, tallies);
}

export function findingsOf(misfits: readonly Misfit[]): Finding[] {
  return misfits.map(({ text, importance }) => ({ text, importance }));
}

/** A verdict without a test: the worst misfit, or the totals and the kind of thing that was searched in vain. */
export function misfitVerdict(model: Model, misfits: readonly Misfit[], totals: [number, number], searched: string) {
  const subject = modelSubject(model);
  return (
    misfits[0]?.text ?? `${subject} has no ${searched} that stands out, with ${observedAgainstExpected(...totals)}.`
  );
}
