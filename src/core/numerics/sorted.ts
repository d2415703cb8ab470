/** How many of the first `count` ascending values are below `value`. */
export function countBelow(values: ArrayLike<number>, value: number, count = values.length): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** How many of the ascending values are at most `limit`. */
export function countAtMost(ascending: ArrayLike<number>, limit: number): number {
  let low = 0;
  for (let high = ascending.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Sorts values that are spread evenly between two ends, in linear time: by buckets, and then by insertion. */
export function sortEven(values: Float64Array, low: number, high: number): void {
  const { length } = values;
  const perUnit = (length - 1) / (high - low) || 0;
  const starts = new Int32Array(length + 1);
  const given = values.slice();
  for (let i = 0; i < length; i++) starts[(((given[i] - low) * perUnit) | 0) + 1]++;
  for (let bucket = 1; bucket < length; bucket++) starts[bucket] += starts[bucket - 1];
  for (let i = 0; i < length; i++) values[starts[((given[i] - low) * perUnit) | 0]++] = given[i];
  for (let i = 1; i < length; i++) {
    const value = values[i];
    let at = i;
    for (; at > 0 && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}
