// WebAssembly text for vectors of two doubles or four singles, and their log and exp. Outside the range in which those are
// accurate they give NaN, which sends the caller to the plain evaluator.

export type Precision = "double" | "single";

export interface Assembler {
  /** Computes an expression once, and returns the text that reads it. */
  bind(expression: string): string;
  /** The text that reads this number, or these bits, in every lane. */
  constant(value: number | bigint): string;
}

export interface Lanes {
  readonly count: number;
  /** The name of the vector's shape, as floats. */
  readonly shape: string;
  /** The 64 bits that repeat across a vector of this number, or of these bits. */
  bitsOf(value: number | bigint): bigint;
  /** From doubles, one for each lane or one for all. */
  pack(values: readonly string[]): string;
  /** One lane, as a double. */
  lane(vector: string, index: number): string;
  /** Two doubles with the same sum as the lanes. */
  widened(vector: string): string;
  log(code: Assembler, x: string): string;
  exp(code: Assembler, x: string): string;
}

const binary = (name: string) => (a: string, b: string) => `(${name} ${a} ${b})`;

export function operatorsOf(shape: string) {
  const [add, sub, mul, div, lt, gt, le, eq, ne] = ["add", "sub", "mul", "div", "lt", "gt", "le", "eq", "ne"].map(
    (name) => binary(`${shape}.${name}`),
  );
  const [and, or, andNot] = ["and", "or", "andnot"].map((name) => binary(`v128.${name}`));
  return { add, sub, mul, div, lt, gt, le, eq, ne, and, or, andNot };
}

const packed = (shape: string, [first, ...others]: readonly string[]) =>
  others.reduce(
    (vector, value, k) => `(${shape}.replace_lane ${k + 1} ${vector} ${value})`,
    `(${shape}.splat ${first})`,
  );

/** 2 atanh(s)/s in powers of s², interpolated at Chebyshev points of |s| ≤ 0.172: good to 1e-15, and to 1.2e-7. */
const ATANH = {
  double: [
    2, 0.6666666666666208, 0.4000000001121322, 0.28571424136681367, 0.22222862427933548, 0.18140188360588141,
    0.16621887087134776,
  ],
  single: [2.00000024, 0.666522667, 0.412949111],
};

const DOUBLE: Lanes = {
  count: 2,
  shape: "f64x2",
  bitsOf: (value) => (typeof value === "bigint" ? value : new BigUint64Array(Float64Array.of(value).buffer)[0]),
  pack: (values) => packed("f64x2", values),
  lane: (vector, index) => `(f64x2.extract_lane ${index} ${vector})`,
  widened: (vector) => vector,

  /** x = 2ᵏ·m with m within √2 of 1, and log m = 2 atanh((m − 1)/(m + 1)). */
  log({ bind, constant }, x) {
    const { add, sub, mul, div, gt, and, or } = operatorsOf("f64x2");
    const [one, sqrtHalf, terms] = [0x3ff0000000000000n, 0x3fe6a09e667f3bcdn, ATANH.double];
    const shifted = bind(`(i64x2.add ${x} ${constant(one - sqrtHalf)})`);
    const k = bind(sub(or(`(i64x2.shr_u ${shifted} (i32.const 52))`, constant(2 ** 52)), constant(2 ** 52 + 1023)));
    const m = bind(`(i64x2.add ${and(shifted, constant(2n ** 52n - 1n))} ${constant(sqrtHalf)})`);
    const s = bind(div(sub(m, constant(1)), add(m, constant(1))));
    const s2 = bind(mul(s, s));
    const s4 = bind(mul(s2, s2));
    const pair = (first: number) => add(constant(terms[first]), mul(s2, constant(terms[first + 1])));
    const series = add(pair(0), mul(s4, add(pair(2), mul(s4, add(pair(4), mul(s4, constant(terms[6])))))));
    // Zero, a negative number, infinity and NaN all come out with an impossible k.
    const outOfRange = gt(mul(k, k), constant(1020 ** 2));
    return add(or(mul(k, constant(Math.LN2)), outOfRange), mul(s, series));
  },

  /** x = (k + r)·ln 2, and 2ʳ by the [5/5] Padé approximant of exp. */
  exp({ bind, constant }, x) {
    const { add, sub, mul, div, lt, gt, or, andNot } = operatorsOf("f64x2");
    const rounder = constant(1.5 * 2 ** 52 + 1023);
    const octaves = bind(mul(x, constant(Math.LOG2E)));
    const rounded = bind(add(octaves, rounder));
    const r = bind(sub(octaves, sub(rounded, rounder)));
    const r2 = bind(mul(r, r));
    const scaled = (coefficient: number, power: number) => constant(coefficient / Math.LN2 ** (5 - power));
    const even = bind(add(scaled(30240, 0), mul(r2, add(scaled(3360, 2), mul(r2, scaled(30, 4))))));
    const odd = bind(mul(r, add(scaled(15120, 1), mul(r2, add(scaled(420, 3), r2)))));
    const power = or(`(i64x2.shl ${rounded} (i32.const 52))`, gt(x, constant(709)));
    return andNot(mul(div(add(even, odd), sub(even, odd)), power), lt(x, constant(-707)));
  },
};

const SINGLE: Lanes = {
  count: 4,
  shape: "f32x4",
  bitsOf: (value) =>
    0x100000001n * (typeof value === "bigint" ? value : BigInt(new Uint32Array(Float32Array.of(value).buffer)[0])),
  pack: (values) =>
    packed(
      "f32x4",
      values.map((value) => `(f32.demote_f64 ${value})`),
    ),
  lane: (vector, index) => `(f64.promote_f32 (f32x4.extract_lane ${index} ${vector}))`,
  widened: (vector) =>
    `(f64x2.add (f64x2.promote_low_f32x4 ${vector})
      (f64x2.promote_low_f32x4 (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 ${vector} ${vector})))`,

  log({ bind, constant }, x) {
    const { add, sub, mul, div, gt, and, or } = operatorsOf("f32x4");
    const [sqrtHalf, terms] = [constant(0x3f3504f3n), ATANH.single.map(constant)];
    const shifted = bind(`(i32x4.sub ${x} ${sqrtHalf})`);
    const k = bind(`(f32x4.convert_i32x4_s (i32x4.shr_s ${shifted} (i32.const 23)))`);
    const m = bind(`(i32x4.add ${and(shifted, constant(2n ** 23n - 1n))} ${sqrtHalf})`);
    const s = bind(div(sub(m, constant(1)), add(m, constant(1))));
    const s2 = bind(mul(s, s));
    const series = add(terms[0], mul(s2, add(terms[1], mul(s2, terms[2]))));
    return add(or(mul(k, constant(Math.LN2)), gt(mul(k, k), constant(125 ** 2))), mul(s, series));
  },

  /** x = k·ln 2 + r, with the same rounded ln 2 as in log so that a power is free of it; the [3/3] Padé approximant. */
  exp({ bind, constant }, x) {
    const { add, sub, mul, div, lt, gt, or, andNot } = operatorsOf("f32x4");
    const rounder = constant(1.5 * 2 ** 23 + 127);
    const rounded = bind(add(mul(x, constant(Math.LOG2E)), rounder));
    const r = bind(sub(x, mul(sub(rounded, rounder), constant(Math.LN2))));
    const r2 = bind(mul(r, r));
    const even = bind(add(constant(120), mul(r2, constant(12))));
    const odd = bind(mul(r, add(constant(60), r2)));
    const power = or(`(i32x4.shl ${rounded} (i32.const 23))`, gt(x, constant(88)));
    return andNot(mul(div(add(even, odd), sub(even, odd)), power), lt(x, constant(-86)));
  },
};

export const LANES: Readonly<Record<Precision, Lanes>> = { double: DOUBLE, single: SINGLE };
