import type { Operator } from "./checked";

const truth = (holds: boolean, a: number, b: number) => (Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(holds));

/** The meaning of each operator. Every faster evaluator is tested against this table. */
export const OPERATIONS: Readonly<Record<Operator, (a: number, b: number, c: number) => number>> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  negate: (a) => -a,
  power: (a, b) => a ** b,
  exp: Math.exp,
  log: Math.log,
  log2: Math.log2,
  log10: Math.log10,
  log1p: Math.log1p,
  expm1: Math.expm1,
  abs: Math.abs,
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  sin: Math.sin,
  cos: Math.cos,
  atan2: Math.atan2,
  floor: Math.floor,
  if: (condition, a, b) => (Number.isNaN(condition) ? NaN : condition !== 0 ? a : b),
  less: (a, b) => truth(a < b, a, b),
  lessOrEqual: (a, b) => truth(a <= b, a, b),
  equal: (a, b) => truth(a === b, a, b),
  missing: (a) => Number(Number.isNaN(a)),
};
