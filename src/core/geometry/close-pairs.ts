import { boundsOfPoints } from "./box";
import { DISTANCE_SLACK } from "./pair-sums";
import type { Points } from "./types";

/** Σ_{i≠j} wᵢwⱼ·1(|tᵢ − tⱼ| ≤ lag) for each lag, given ascending times. Weights are 1 unless given. */
export function pairsInTime(t: Float64Array, lags: Float64Array, weights?: Float64Array): Float64Array {
  const before = new Float64Array(t.length + 1);
  for (let i = 0; i < t.length; i++) before[i + 1] = before[i] + (weights ? weights[i] : 1);
  return lags.map((lag) => 2 * pairsWithin(t, before, lag * DISTANCE_SLACK));
}

/** At a lag below this share of the mean gap, few times have a neighbour. */
const RARE = 0.15;

/** `before` holds the running totals of the weights. */
function pairsWithin(t: Float64Array, before: Float64Array, lag: number): number {
  let total = 0;
  if (lag * t.length < RARE * (t[t.length - 1] - t[0])) {
    for (let i = 1, first = 0; i < t.length; i++) {
      if (t[i] - t[i - 1] > lag) first = i;
      else while (t[i] - t[first] > lag) first++;
      total += (before[i + 1] - before[i]) * (before[i] - before[first]);
    }
    return total;
  }
  // Each pass moves one of the two ends, without a branch: which of them moves is too random to predict.
  for (let i = 0, first = 0; i < t.length;) {
    const near = +(t[i] - t[first] <= lag);
    total += near * (before[i + 1] - before[i]) * (before[i] - before[first]);
    i += near;
    first += 1 - near;
  }
  return total;
}

/**
 * The number of unordered pairs within each radius and each lag (both ascending), at `radius * lags.length + lag`.
 * Sweeps the points, which are in time order; each cell of space keeps a chain of its points, latest first.
 */
export function pairsInSpaceAndTime({ t, x, y }: Points, radii: Float64Array, lags: Float64Array): Float64Array {
  const counts = new Float64Array(radii.length * lags.length);
  if (t.length < 2) return counts;
  const reach = radii[radii.length - 1];
  const longest = lags[lags.length - 1];
  const { x0, y0, x1, y1 } = boundsOfPoints(x, y);
  const size = Math.max(reach * DISTANCE_SLACK, Math.max(x1 - x0, y1 - y0) / Math.sqrt(t.length));
  // A margin of empty cells spares the loop any test for the grid's edges.
  const columns = Math.floor((x1 - x0) / size) + 3;
  const latest = new Int32Array(columns * (Math.floor((y1 - y0) / size) + 3)).fill(-1);
  const previous = new Int32Array(t.length);
  for (let i = 0; i < t.length; i++) {
    const cell = (Math.floor((y[i] - y0) / size) + 1) * columns + Math.floor((x[i] - x0) / size) + 1;
    for (let middle = cell - columns; middle <= cell + columns; middle += columns) {
      for (let near = middle - 1; near <= middle + 1; near++) {
        for (let j = latest[near]; j >= 0 && t[i] - t[j] <= longest; j = previous[j]) {
          const square = (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2;
          if (square > reach * reach) continue;
          counts[firstAtLeast(radii, Math.sqrt(square)) * lags.length + firstAtLeast(lags, t[i] - t[j])]++;
        }
      }
    }
    previous[i] = latest[cell];
    latest[cell] = i;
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
