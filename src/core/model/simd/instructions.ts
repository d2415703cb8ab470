import type { Op } from "../graph/node";
import { type Assembler, type Lanes, operatorsOf } from "./lanes";

const { sin, cos, atan2, log2, log10, log1p, expm1 } = Math;

/** Functions that are called lane by lane. */
export const IMPORTS = { sin, cos, atan2, log2, log10, log1p, expm1 };

/** WebAssembly text for an operator on vectors. */
export function instruction(lanes: Lanes, code: Assembler, op: Op, [a, b = a, c]: readonly string[]): string {
  const { add, sub, mul, div, lt, le, eq, ne, and, or } = operatorsOf(lanes.shape);
  const { constant } = code;
  switch (op) {
    case "add":
      return add(a, b);
    case "subtract":
      return sub(a, b);
    case "multiply":
    case "gate":
      return mul(a, b);
    case "divide":
      return div(a, b);
    case "negate":
      return `(${lanes.shape}.neg ${a})`;
    case "abs":
    case "floor":
      return `(${lanes.shape}.${op} ${a})`;
    case "min":
    case "max":
      return `(${lanes.shape}.${op} ${a} ${b})`;
    case "exp":
    case "log":
      return lanes[op](code, a);
    case "power":
      return lanes.exp(code, code.bind(mul(b, lanes.log(code, a))));
    case "if":
      return or(`(v128.bitselect ${b} ${c} ${ne(a, constant(0))})`, ne(a, a));
    case "less":
    case "lessOrEqual":
    case "equal":
      return or(and({ less: lt, lessOrEqual: le, equal: eq }[op](a, b), constant(1)), or(ne(a, a), ne(b, b)));
    case "missing":
      return and(ne(a, a), constant(1));
    default: {
      const name: keyof typeof IMPORTS = op;
      return lanes.pack(
        Array.from({ length: lanes.count }, (_, k) => `(call $${name} ${lanes.lane(a, k)} ${lanes.lane(b, k)})`),
      );
    }
  }
}

/** For a whole or half-whole exponent. */
export function smallPower(lanes: Lanes, code: Assembler, base: string, exponent: number): string {
  const { mul, div } = operatorsOf(lanes.shape);
  if (exponent < 0) return div(code.constant(1), smallPower(lanes, code, base, -exponent));
  const factors = Array<string>(Math.floor(exponent)).fill(base);
  if (!Number.isInteger(exponent)) factors.push(`(${lanes.shape}.sqrt ${base})`);
  return factors.reduce((product, factor) => mul(product, factor));
}
