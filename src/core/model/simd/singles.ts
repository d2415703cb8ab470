/** Singles hold the products of numbers of these sizes, and lose nothing that matters by underflow. */
export const suitsSingles = (value: number) => value === 0 || (Math.abs(value) > 1e-30 && Math.abs(value) < 1e18);

export function allSuitSingles(column: Float64Array): boolean {
  for (let row = 0; row < column.length; row++) if (!suitsSingles(column[row])) return false;
  return true;
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

const single = new Float32Array(1);
const singleBits = new Uint32Array(single.buffer);

/** A parameter is rounded up in some rows and down in others, so that no bias adds up over many sums. */
export function dithered(value: number, row: number): number {
  // The power of 2 below it, without a logarithm.
  single[0] = value;
  singleBits[0] &= 0x7f800000;
  const turns = row * GOLDEN;
  return value + 0.999 * 2 ** -23 * single[0] * (turns - Math.floor(turns) - 0.5);
}

/** Terms that underflow a single are nothing beside a sum above this. */
export const LEAST_SUM_OF_SINGLES = 1e-12;
