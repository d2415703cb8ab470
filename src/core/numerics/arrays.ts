export function pick(values: Float64Array, indices: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let i = 0; i < picked.length; i++) picked[i] = values[indices[i]];
  return picked;
}

export function concatenated<T extends Float64Array | Int32Array | Uint32Array>(
  Kind: new (length: number) => T,
  parts: readonly T[],
): T {
  const whole = new Kind(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/** The indices below `count` that pass a test. */
export function indicesWhere(count: number, passes: (index: number) => boolean): Uint32Array {
  const indices = new Uint32Array(count);
  let found = 0;
  for (let i = 0; i < count; i++) if (passes(i)) indices[found++] = i;
  return found === count ? indices : indices.slice(0, found);
}

export function sameNumbers(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  let same = a.length === b.length;
  for (let i = 0; same && i < a.length; i++) same = a[i] === b[i];
  return same;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  if (a instanceof Float64Array && b instanceof Float64Array) return dotOfColumns(a, b);
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** A loop that sees one kind of array, and keeps two sums so that no addition waits for the last. */
function dotOfColumns(a: Float64Array, b: Float64Array): number {
  let even = a.length % 2 ? a[a.length - 1] * b[a.length - 1] : 0;
  let odd = 0;
  for (let i = 1; i < a.length; i += 2) {
    even += a[i - 1] * b[i - 1];
    odd += a[i] * b[i];
  }
  return even + odd;
}

export function addMultiple(into: Float64Array, factor: number, values: Float64Array): void {
  for (let i = 0; i < into.length; i++) into[i] += factor * values[i];
}

// `map` calls a function for each element, which costs several times these loops in a fit of a large catalog.

export function quotients(a: Float64Array, b: Float64Array, space = new Float64Array(a.length)): Float64Array {
  const result = space.subarray(0, a.length);
  for (let i = 0; i < a.length; i++) result[i] = a[i] / b[i];
  return result;
}

export function logarithms(values: Float64Array, space = new Float64Array(values.length)): Float64Array {
  const result = space.subarray(0, values.length);
  for (let i = 0; i < values.length; i++) result[i] = Math.log(values[i]);
  return result;
}

/** Of a table whose rows of `width` stand end to end; `places` says where each row goes. */
export function columnsOf(rows: Float64Array, width: number, places?: Uint32Array): Float64Array[] {
  return Array.from({ length: width }, (_, k) => {
    const column = new Float64Array(rows.length / width);
    for (let row = 0; row < column.length; row++) column[places ? places[row] : row] = rows[row * width + k];
    return column;
  });
}
