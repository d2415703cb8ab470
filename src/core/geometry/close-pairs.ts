import { boundsOfPoints } from "./box";
import { DISTANCE_SLACK } from "./pair-sums";
import type { Points } from "./types";

/** Σ_{i≠j} wᵢwⱼ·1(|tᵢ − tⱼ| ≤ lag) for each lag, given ascending times. Weights are 1 unless given. */
export function pairsInTime(t: Float64Array, lags: Float64Array, weights?: Float64Array): Float64Array {
  const before = new Float64Array(t.length + 1);
  for (let i = 0; i < t.length; i++) before[i + 1] = before[i] + (weights ? weights[i] : 1);
  return lags.map((lag) => 2 * pairsWithin(t, before, lag * DISTANCE_SLACK));
}

/** `before` holds the running totals of the weights. */
function pairsWithin(t: Float64Array, before: Float64Array, lag: number): number {
  let total = 0;
  // Each pass moves one of the two ends, without a branch: which of them moves is too random to predict.
  for (let i = 0, first = 0; i < t.length;) {
    const near = +(t[i] - t[first] <= lag);
    total += near * (before[i + 1] - before[i]) * (before[i] - before[first]);
    i += near;
    first += 1 - near;
  }
  return total;
}

/** Pairs of a point and an earlier one, side by side. */
interface CandidatePairs {
  readonly ends: Int32Array;
  length: number;
}

/** Each point with the latest earlier point, within a lag, in each cell around it; and the point before each in its cell. */
function latestNeighbours({ t, x, y }: Points, reach: number, longest: number) {
  const { x0, y0, x1, y1 } = boundsOfPoints(x, y);
  const perLength = 1 / Math.max(reach * DISTANCE_SLACK, Math.max(x1 - x0, y1 - y0) / Math.sqrt(t.length));
  // A margin of empty cells spares the loop any test for the grid's edges.
  const columns = (((x1 - x0) * perLength) | 0) + 3;
  const latest = new Int32Array(columns * ((((y1 - y0) * perLength) | 0) + 3)).fill(-1);
  const [previous, firsts] = [new Int32Array(t.length), new Int32Array(t.length)];
  const ends = new Int32Array(18 * t.length + 2);
  let length = 0;
  for (let i = 0, first = 0; i < t.length; i++) {
    while (t[i] - t[first] > longest) first++;
    const cell = ((((y[i] - y0) * perLength) | 0) + 1) * columns + (((x[i] - x0) * perLength) | 0) + 1;
    for (let middle = cell - columns; middle <= cell + columns; middle += columns) {
      for (let near = middle - 1; near <= middle + 1; near++) {
        ends[length] = i;
        length += 2 * +((ends[length + 1] = latest[near]) >= first);
      }
    }
    firsts[i] = first;
    previous[i] = latest[cell];
    latest[cell] = i;
  }
  return { pairs: { ends, length }, previous, firsts };
}

/** Copies the pairs that are within reach to `close`, and moves each pair on to the next earlier point, if it has one. */
function takeClose(
  { x, y }: Points,
  reach: number,
  { pairs, previous, firsts }: ReturnType<typeof latestNeighbours>,
  close: CandidatePairs,
): void {
  const { ends } = pairs;
  let [left, found] = [0, 0];
  for (let at = 0; at < pairs.length; at += 2) {
    const i = (ends[left] = close.ends[found] = ends[at]);
    const j = (close.ends[found + 1] = ends[at + 1]);
    found += 2 * +((x[i] - x[j]) * (x[i] - x[j]) + (y[i] - y[j]) * (y[i] - y[j]) <= reach * reach);
    left += 2 * +((ends[left + 1] = previous[j]) >= firsts[i]);
  }
  [pairs.length, close.length] = [left, found];
}

/**
 * The number of unordered pairs within each radius and each lag (both ascending), at `radius * lags.length + lag`.
 * The points are in time order, and each cell of space keeps a chain of its points, latest first. All chains are
 * followed a step at a time, since a loop along each would end too randomly to predict.
 */
export function pairsInSpaceAndTime(points: Points, radii: Float64Array, lags: Float64Array): Float64Array {
  const { t, x, y } = points;
  const counts = new Float64Array(radii.length * lags.length);
  if (t.length < 2) return counts;
  const reach = radii[radii.length - 1];
  const chains = latestNeighbours(points, reach, lags[lags.length - 1]);
  const close = { ends: new Int32Array(chains.pairs.length + 2), length: 0 };
  while (chains.pairs.length > 0) {
    takeClose(points, reach, chains, close);
    for (let at = 0; at < close.length; at += 2) {
      const i = close.ends[at];
      const j = close.ends[at + 1];
      const distance = Math.sqrt((x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2);
      counts[firstAtLeast(radii, distance) * lags.length + firstAtLeast(lags, t[i] - t[j])]++;
    }
  }
  for (let i = 0; i < counts.length; i++) if (i % lags.length) counts[i] += counts[i - 1];
  for (let i = lags.length; i < counts.length; i++) counts[i] += counts[i - lags.length];
  return counts;
}

/** From the top, where most pairs fall. */
function firstAtLeast(ascending: Float64Array, value: number): number {
  let index = ascending.length - 1;
  while (index > 0 && ascending[index - 1] >= value) index--;
  return index;
}
