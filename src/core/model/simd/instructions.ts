import type { Op } from "../graph/node";

// WebAssembly text for the operators, two lanes at a time. Outside the range in which log and exp are accurate they give
// NaN, which sends the caller to the plain evaluator.

export interface Assembler {
  /** Computes an expression once, and returns the text that reads it. */
  bind(expression: string): string;
  /** The text that reads these 64 bits in both lanes. */
  constant(value: number | bigint): string;
}

type Instruction = (code: Assembler, a: string, b: string, c: string) => string;

const binary = (name: string) => (a: string, b: string) => `(${name} ${a} ${b})`;
const [add, sub, mul, div] = ["add", "sub", "mul", "div"].map((name) => binary(`f64x2.${name}`));
const [lt, gt, le, eq, ne] = ["lt", "gt", "le", "eq", "ne"].map((name) => binary(`f64x2.${name}`));
const [and, or, andNot] = ["and", "or", "andnot"].map((name) => binary(`v128.${name}`));
const addBits = binary("i64x2.add");

const SQRT_HALF_BITS = 0x3fe6a09e667f3bcdn;
const ONE_BITS = 0x3ff0000000000000n;

/** 2 atanh(s)/s in powers of s², interpolated at Chebyshev points of |s| ≤ 0.172; good to 1e-15. */
const ATANH = [
  2, 0.6666666666666208, 0.4000000001121322, 0.28571424136681367, 0.22222862427933548, 0.18140188360588141,
  0.16621887087134776,
];

/** x = 2ᵏ·m with m within √2 of 1, and log m = 2 atanh((m − 1)/(m + 1)). */
const log: Instruction = ({ bind, constant }, x) => {
  const shifted = bind(addBits(x, constant(ONE_BITS - SQRT_HALF_BITS)));
  const k = bind(sub(or(`(i64x2.shr_u ${shifted} (i32.const 52))`, constant(2 ** 52)), constant(2 ** 52 + 1023)));
  const m = bind(addBits(and(shifted, constant(2n ** 52n - 1n)), constant(SQRT_HALF_BITS)));
  const s = bind(div(sub(m, constant(1)), add(m, constant(1))));
  const s2 = bind(mul(s, s));
  const s4 = bind(mul(s2, s2));
  const pair = (first: number) => add(constant(ATANH[first]), mul(s2, constant(ATANH[first + 1])));
  const series = add(pair(0), mul(s4, add(pair(2), mul(s4, add(pair(4), mul(s4, constant(ATANH[6])))))));
  // Zero, a negative number, infinity and NaN all come out with an impossible k.
  const outOfRange = gt(mul(k, k), constant(1020 ** 2));
  return add(or(mul(k, constant(Math.LN2)), outOfRange), mul(s, series));
};

/** x = (k + r)·ln 2, and 2ʳ by the [5/5] Padé approximant of exp. */
const exp: Instruction = ({ bind, constant }, x) => {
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
};

const comparison =
  (compare: typeof lt): Instruction =>
  ({ constant }, a, b) =>
    or(and(compare(a, b), constant(1)), or(ne(a, a), ne(b, b)));

const { sin, cos, atan2, log2, log10, log1p, expm1 } = Math;

/** Functions that are called lane by lane. */
export const IMPORTS = { sin, cos, atan2, log2, log10, log1p, expm1 };

const imported =
  (name: keyof typeof IMPORTS): Instruction =>
  (_, a, b = a) => {
    const lane = (index: number) =>
      `(call $${name} (f64x2.extract_lane ${index} ${a}) (f64x2.extract_lane ${index} ${b}))`;
    return `(f64x2.replace_lane 1 (f64x2.splat ${lane(0)}) ${lane(1)})`;
  };

export const INSTRUCTIONS: Readonly<Record<Op, Instruction>> = {
  add: (_, a, b) => add(a, b),
  subtract: (_, a, b) => sub(a, b),
  multiply: (_, a, b) => mul(a, b),
  gate: (_, a, b) => mul(a, b),
  divide: (_, a, b) => div(a, b),
  negate: (_, a) => `(f64x2.neg ${a})`,
  abs: (_, a) => `(f64x2.abs ${a})`,
  floor: (_, a) => `(f64x2.floor ${a})`,
  min: (_, a, b) => `(f64x2.min ${a} ${b})`,
  max: (_, a, b) => `(f64x2.max ${a} ${b})`,
  exp,
  log,
  power: (code, a, b, c) => exp(code, code.bind(mul(b, log(code, a, b, c))), b, c),
  if: ({ constant }, test, a, b) => or(`(v128.bitselect ${a} ${b} ${ne(test, constant(0))})`, ne(test, test)),
  less: comparison(lt),
  lessOrEqual: comparison(le),
  equal: comparison(eq),
  missing: ({ constant }, a) => and(ne(a, a), constant(1)),
  sin: imported("sin"),
  cos: imported("cos"),
  atan2: imported("atan2"),
  log2: imported("log2"),
  log10: imported("log10"),
  log1p: imported("log1p"),
  expm1: imported("expm1"),
};

/** For a whole or half-whole exponent. */
export function smallPower(code: Assembler, base: string, exponent: number): string {
  if (exponent < 0) return div(code.constant(1), smallPower(code, base, -exponent));
  const factors = Array<string>(Math.floor(exponent)).fill(base);
  if (!Number.isInteger(exponent)) factors.push(`(f64x2.sqrt ${base})`);
  return factors.reduce(mul);
}
