// Carathéodory's theorem made constructive, or recombination (Litterer and Lyons 2012, Annals of Applied Probability
// 22, 1301): weighted points are thinned to no more than there are moments to keep.

/** Rows are scaled to about 1, so what is left below this is rounding. */
const DEPENDENT = 1e-9;

/** One step of Gauss-Jordan elimination, on the first `count` of the `open` points. */
function pivot(features: Float64Array, size: number, row: number, point: number, open: Int32Array, count: number) {
  const first = point * size;
  const scale = 1 / features[first + row];
  // Two points at a time, which halves the reading of the pivot's features.
  for (let k = 0; k < count; k += 2) {
    const one = open[k] * size;
    const other = open[Math.min(k + 1, count - 1)] * size;
    const ofOne = features[one + row] * scale;
    const ofOther = features[other + row] * scale;
    for (let i = 0; i < size; i++) {
      const value = features[first + i];
      const left = features[other + i] - ofOther * value;
      features[one + i] -= ofOne * value;
      features[other + i] = left;
    }
    features[one + row] = ofOne;
    features[other + row] = ofOther;
  }
}

/**
 * Moves positive `weights` onto a few of the points, in place, so that each feature keeps its weighted sum. The features,
 * `size` for one point after another, are overwritten.
 */
export function recombine(features: Float64Array, size: number, weights: Float64Array): void {
  const basic = new Int32Array(size).fill(-1);
  const open = new Int32Array(weights.length);
  let count = open.length;
  for (let k = 0; k < count; k++) open[k] = k;
  for (let row = 0; row < size; row++) {
    let best = -1;
    let largest = DEPENDENT;
    for (let k = 0; k < count; k++) {
      const value = Math.abs(features[open[k] * size + row]);
      if (value > largest) {
        best = k;
        largest = value;
      }
    }
    if (best < 0) continue;
    basic[row] = open[best];
    open[best] = open[--count];
    pivot(features, size, row, basic[row], open, count);
  }
  // As in the simplex method: each other point hands its weight to the basic ones, until it or one of them has none.
  while (count > 0) {
    const point = open[--count];
    let moved = weights[point];
    let leaving = -1;
    for (let row = 0; row < size; row++) {
      const slope = features[point * size + row];
      if (basic[row] >= 0 && weights[basic[row]] + moved * slope < 0 && slope < -DEPENDENT) {
        moved = -weights[basic[row]] / slope;
        leaving = row;
      }
    }
    for (let row = 0; row < size; row++) {
      if (basic[row] >= 0)
        weights[basic[row]] = Math.max(0, weights[basic[row]] + moved * features[point * size + row]);
    }
    weights[point] -= moved;
    if (leaving < 0) continue;
    weights[basic[leaving]] = 0;
    basic[leaving] = point;
    pivot(features, size, leaving, point, open, count);
  }
}
