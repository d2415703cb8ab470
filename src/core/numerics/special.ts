// The incomplete gamma and beta functions by series and by Lentz's (1976) method for continued fractions, and the
// error function. Each has a relative error near 1e-13 far into its tails, and says why it is not a library's.
import logGamma from "@stdlib/math-base-special-gammaln";

const TINY = 1e-300;
const HALF_LOG_TWO_PI = 0.5 * Math.log(2 * Math.PI);
const STIRLING_FROM = 15;

/** log Γ(x) less Stirling's formula, for large x. */
function stirlingRemainder(x: number): number {
  const s = 1 / (x * x);
  return (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s / 1188)))) / x;
}

/** log(xᵃ e⁻ˣ / Γ(a)), arranged so that the large terms cancel exactly. */
function logGammaKernel(a: number, x: number): number {
  if (a < STIRLING_FROM) return a * Math.log(x) - x - logGamma(a);
  const logRatio = x > a / 2 ? Math.log1p((x - a) / a) : Math.log(x / a);
  return a * logRatio - (x - a) + 0.5 * Math.log(a) - HALF_LOG_TWO_PI - stirlingRemainder(a);
}

/** first + a(1) / (b(1) + a(2) / (b(2) + …)), by Lentz's method. */
function continuedFraction(first: number, a: (n: number) => number, b: (n: number) => number): number {
  let value = first || TINY;
  let above = value;
  let below = 0;
  for (let n = 1; ; n++) {
    below = 1 / (b(n) + a(n) * below || TINY);
    above = b(n) + a(n) / above || TINY;
    value *= above * below;
    if (!(Math.abs(above * below - 1) > 1e-15) || !Number.isFinite(value)) return value;
  }
}

/**
 * The regularised incomplete gamma functions P and Q. The smaller one keeps its relative accuracy. Those of @stdlib
 * (0.3.1) are off by 2e-4 at a shape of a million, which large catalogs reach.
 */
export function incompleteGamma(a: number, x: number): { lower: number; upper: number } {
  if (Number.isNaN(a + x)) return { lower: NaN, upper: NaN };
  if (x <= 0) return { lower: 0, upper: 1 };
  if (x === Infinity) return { lower: 1, upper: 0 };
  const kernel = Math.exp(logGammaKernel(a, x));
  if (x < a + 1) {
    let sum = 0;
    for (let n = 1, term = 1 / a; term > sum * 1e-17; term *= x / (a + n++)) sum += term;
    return { lower: kernel * sum, upper: 1 - kernel * sum };
  }
  const denominator = (n: number) => x + 2 * n + 1 - a;
  const upper = kernel / continuedFraction(denominator(0), (n) => n * (a - n), denominator);
  return { lower: 1 - upper, upper };
}

/** The regularised incomplete beta function, for `studentQuantile`. */
export function incompleteBeta(a: number, b: number, x: number): number {
  if (x <= 0 || x >= 1) return x <= 0 ? 0 : 1;
  if (x > (a + 1) / (a + b + 2)) return 1 - incompleteBeta(b, a, 1 - x);
  const numerator = (n: number) => {
    const m = Math.floor(n / 2);
    return (x * (n % 2 ? -(a + m) * (a + b + m) : m * (b - m))) / ((a + n - 1) * (a + n));
  };
  const logFront = a * Math.log(x) + b * Math.log1p(-x) + logGamma(a + b) - logGamma(a) - logGamma(b);
  return Math.exp(logFront) / a / continuedFraction(1, numerator, () => 1);
}

const TWO_OVER_ROOT_PI = 2 / Math.sqrt(Math.PI);
const TABLE_END = 8;
const NODES_PER_UNIT = 16;
const TERMS = 12;

/** exp(x²)·erfc(x) for x from TABLE_END up. */
function farScaledErfc(x: number): number {
  let tail = x;
  for (let n = 14; n > 0; n--) tail = x + n / 2 / tail;
  return TWO_OVER_ROOT_PI / 2 / tail;
}

function taylorSum(table: Float64Array, node: number, step: number): number {
  let sum = 0;
  for (let i = (node + 1) * TERMS - 1; i >= node * TERMS; i--) sum = sum * step + table[i];
  return sum;
}

/** Taylor coefficients of y = exp(x²)·erfc(x) at each node, from y′ = 2xy − 2/√π, which is stable towards zero. */
function scaledErfcTable(): Float64Array {
  const last = TABLE_END * NODES_PER_UNIT;
  const table = new Float64Array((last + 1) * TERMS);
  for (let node = last; node >= 0; node--) {
    const x = node / NODES_PER_UNIT;
    const terms = table.subarray(node * TERMS);
    terms[0] = node === last ? farScaledErfc(x) : node ? taylorSum(table, node + 1, -1 / NODES_PER_UNIT) : 1;
    terms[1] = 2 * x * terms[0] - TWO_OVER_ROOT_PI;
    for (let n = 2; n < TERMS; n++) terms[n] = (2 * (x * terms[n - 1] + terms[n - 2])) / n;
  }
  return table;
}

const SCALED_ERFC = scaledErfcTable();

/** From a table, because smoothing calls it for every kernel and @stdlib's takes 2.7 times as long. */
export function erfc(x: number): number {
  if (x < 0) return 2 - erfc(-x);
  if (!(x < TABLE_END)) return Math.exp(-x * x) * farScaledErfc(x);
  const node = Math.floor(x * NODES_PER_UNIT + 0.5);
  return Math.exp(-x * x) * taylorSum(SCALED_ERFC, node, x - node / NODES_PER_UNIT);
}

export function erf(x: number): number {
  if (!(Math.abs(x) < 0.03)) return 1 - erfc(x);
  const s = x * x;
  return TWO_OVER_ROOT_PI * x * (1 - s * (1 / 3 - s * (1 / 10 - s * (1 / 42 - s / 216))));
}
