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
const SMALLEST_NORMAL = 2 ** -1022;
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;

/** x = 2ᵏ·m with m within √2 of 1, and log m = 2 atanh((m − 1)/(m + 1)) by its series. */
const log: Instruction = ({ bind, constant }, x) => {
  const shifted = bind(addBits(x, constant(ONE_BITS - SQRT_HALF_BITS)));
  const k = sub(or(`(i64x2.shr_u ${shifted} (i32.const 52))`, constant(2 ** 52)), constant(2 ** 52 + 1023));
  const m = bind(addBits(and(shifted, constant(2n ** 52n - 1n)), constant(SQRT_HALF_BITS)));
  const s = bind(div(sub(m, constant(1)), add(m, constant(1))));
  const s2 = bind(mul(s, s));
  const s4 = bind(mul(s2, s2));
  const pair = (odd: number) => add(constant(2 / odd), mul(s2, constant(2 / (odd + 2))));
  const series = add(add(pair(1), mul(s4, pair(5))), mul(mul(s4, s4), add(pair(9), mul(s4, pair(13)))));
  const outOfRange = or(lt(x, constant(SMALLEST_NORMAL)), `(v128.not ${lt(x, constant(Infinity))})`);
  return or(add(mul(k, constant(Math.LN2)), mul(s, series)), outOfRange);
};

/** x = k·ln 2 + r, and eʳ by its [5/5] Padé approximant. */
const exp: Instruction = ({ bind, constant }, x) => {
  const rounder = constant(1.5 * 2 ** 52 + 1023);
  const rounded = bind(add(mul(x, constant(Math.LOG2E)), rounder));
  const k = bind(sub(rounded, rounder));
  const r = bind(sub(sub(x, mul(k, constant(LN2_HIGH))), mul(k, constant(LN2_LOW))));
  const r2 = bind(mul(r, r));
  const series = (c0: number, c1: number) => add(constant(c0), mul(r2, add(constant(c1), r2)));
  const even = bind(mul(constant(30), series(1008, 112)));
  const odd = bind(mul(r, series(15120, 420)));
  const value = mul(div(add(even, odd), sub(even, odd)), `(i64x2.shl ${rounded} (i32.const 52))`);
  return or(andNot(value, lt(x, constant(-707))), gt(x, constant(709)));
};

const comparison =
  (compare: typeof lt): Instruction =>
  ({ constant }, a, b) =>
    or(and(compare(a, b), constant(1)), or(ne(a, a), ne(b, b)));

/** Functions that are called lane by lane. */
export const IMPORTS = { sin: Math.sin, cos: Math.cos, atan2: Math.atan2, log1p: Math.log1p, expm1: Math.expm1 };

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
