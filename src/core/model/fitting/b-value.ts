// The Gutenberg-Richter b-value by maximum likelihood: Aki (1965), and Tinti and Mulargia (1987) for rounded magnitudes.
import { concatenated } from "../../numerics/arrays";
import { countAtMost } from "../../numerics/sorted";
import { pick } from "../../numerics/arrays";
import { mean, sorted, sum } from "../../numerics/statistics";
import type { Events } from "../../study/types";

const USUAL_BINS = [1, 0.5, 0.25, 0.2, 0.1, 0.05, 0.02, 0.01, 0.001];
/** A magnitude this near a grid is on it, so one that is not rounded is as if on a grid of twice this. */
const SLACK = 1e-5;
/** The log-likelihood ratio, four standard errors' worth, that shows some magnitudes to be rounded more coarsely. */
const EVIDENCE = 8;

export interface BValue {
  readonly value: number;
  readonly se: number;
  /** The smallest magnitude on the grid, which is taken to be that of completeness. */
  readonly min: number;
  /** What most magnitudes are rounded to; 0 if they are not. */
  readonly bin: number;
  readonly n: number;
  /** About how many are rounded otherwise. */
  readonly otherwiseRounded: number;
}

/** Magnitudes that are rounded alike. */
interface MagnitudeClass {
  readonly bin: number;
  readonly min: number;
  readonly count: number;
}

/** The targets' magnitudes, ascending, without the missing ones. */
export function targetMagnitudes({ marks, targets }: Events): Float64Array {
  const column = marks.get("m");
  return column instanceof Float64Array ? sorted(pick(column, targets)) : new Float64Array(0);
}

const isMultiple = (value: number, bin: number) => Math.abs(value - bin * Math.round(value / bin)) < SLACK;

function onGrid(ascending: Float64Array, origin: number, bin: number): Float64Array {
  const runs: Float64Array[] = [];
  for (let from = 0, to; from < ascending.length; from = to) {
    to = countAtMost(ascending, ascending[from]);
    if (isMultiple(ascending[from] - origin, bin)) runs.push(ascending.subarray(from, to));
  }
  return concatenated(Float64Array, runs);
}

/** The mean excess over the smallest magnitude: geometric on a grid, else exponential. */
const meanExcess = (beta: number, bin: number) => (bin > 0 ? bin / Math.expm1(beta * bin) : 1 / beta);

/** Splits magnitudes on a grid of step `fine` by the coarser grids on which more of them lie than chance allows. */
function roundingsOf(ascending: Float64Array, fine: number): MagnitudeClass[] {
  const [min] = ascending;
  const n = ascending.length;
  const coarser = USUAL_BINS.filter((bin) => bin > fine && (fine === 0 || isMultiple(bin, fine)));
  const grids = coarser.flatMap((bin) => [min, 0].map((origin) => ({ bin, on: onGrid(ascending, origin, bin) })));
  const whole = grids.find(({ on }) => on.length === n);
  if (whole) return roundingsOf(ascending, whole.bin);

  const step = fine || 2 * SLACK;
  const beta = Math.log1p(step / (mean(ascending) - min)) / step;
  const heaps = grids.map(({ bin, on }) => {
    const chance = (Math.exp(-beta * (on[0] - min)) * Math.expm1(-beta * step)) / Math.expm1(-beta * bin);
    const share = on.length / n;
    const evidence = n * (share * Math.log(share / chance) + (1 - share) * Math.log((1 - share) / (1 - chance)));
    const isHeap = share > chance && on[on.length - 1] > on[0];
    return { bin, on, others: (n - on.length) / (1 - chance), evidence: isHeap ? evidence : 0 };
  });
  const heap = heaps.sort((a, b) => b.evidence - a.evidence).at(0);
  if (!heap || !(heap.evidence > EVIDENCE)) return [{ bin: fine, min, count: n }];
  const share = (n - heap.others) / heap.on.length;
  const heaped = roundingsOf(heap.on, heap.bin).map((rounding) => ({ ...rounding, count: share * rounding.count }));
  return [{ bin: fine, min, count: heap.others }, ...heaped];
}

/** Needs two distinct magnitudes. */
export function bValue(ascending: Float64Array): BValue | undefined {
  const n = ascending.length;
  if (!(ascending[n - 1] - ascending[0] > SLACK)) return undefined;
  const roundings = roundingsOf(ascending, 0);
  const total = (term: (rounding: MagnitudeClass) => number) => sum(roundings.map((each) => each.count * term(each)));
  const excess = sum(ascending) - total(({ min }) => min);
  const information = (beta: number) => total(({ bin }) => meanExcess(beta, bin) * (meanExcess(beta, bin) + bin));
  // The score is convex and falling, so Newton's method rises to its root from a start below.
  let beta = 1 / (excess / n + USUAL_BINS[0]);
  for (let step = Infinity; step > 1e-12 * beta; beta += step) {
    step = (total(({ bin }) => meanExcess(beta, bin)) - excess) / information(beta);
  }
  const { bin, min, count } = roundings.reduce((a, b) => (b.count > a.count ? b : a));
  const se = 1 / Math.sqrt(information(beta)) / Math.LN10;
  return { value: beta / Math.LN10, se, min, bin, n, otherwiseRounded: Math.round(n - count) };
}
