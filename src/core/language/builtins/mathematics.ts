import type { Operator } from "../checked";
import { plainArguments, type Builtin, type Derived, type Primitive } from "./types";

function primitive(name: Operator, args: string[], doc: string): Primitive {
  return { kind: "primitive", name, operator: name, args: plainArguments(...args), doc };
}

function derived(name: string, args: string[], definition: string, doc: string, formula?: string): Derived {
  return { kind: "derived", name, args: plainArguments(...args), definition, doc, formula };
}

export const MATHEMATICS: readonly Builtin[] = [
  primitive("if", ["condition", "then", "otherwise"], "The second argument where the first is not 0, else the third."),
  primitive("exp", ["a"], "e to the power a."),
  primitive("log", ["a"], "The natural logarithm."),
  primitive("log1p", ["a"], "log(1 + a), accurate for a near 0."),
  primitive("expm1", ["a"], "exp(a) − 1, accurate for a near 0."),
  primitive("log10", ["a"], "The logarithm to base 10."),
  primitive("log2", ["a"], "The logarithm to base 2."),
  derived("sqrt", ["a"], "a^0.5", "The square root."),
  derived("pow", ["a", "b"], "a^b", "a to the power b."),
  derived("hypot", ["a", "b"], "(a^2 + b^2)^0.5", "The length of the vector (a, b)."),
  primitive("abs", ["a"], "The absolute value."),
  derived("sign", ["a"], "(a > 0) - (a < 0)", "−1, 0 or 1."),
  { ...primitive("min", ["a", "b"], "The least of two or more numbers."), variadic: true },
  { ...primitive("max", ["a", "b"], "The greatest of two or more numbers."), variadic: true },
  derived("clamp", ["a", "low", "high"], "min(max(a, low), high)", "a, held between two bounds."),
  primitive("floor", ["a"], "Rounds down to a whole number."),
  derived("ceil", ["a"], "0 - floor(-a)", "Rounds up to a whole number.", "-floor(-a)"),
  derived("round", ["a"], "floor(a + 0.5)", "The nearest whole number; halves go up."),
  derived("mod", ["a", "b"], "a - b * floor(a / b)", "The remainder of a / b, with the sign of b."),
  primitive("sin", ["angle"], "The sine of an angle in radians."),
  primitive("cos", ["angle"], "The cosine of an angle in radians."),
  derived("tan", ["angle"], "sin(angle) / cos(angle)", "The tangent of an angle in radians."),
  derived("asin", ["a"], "atan2(a, sqrt((1 - a) * (1 + a)))", "The inverse sine, in radians."),
  derived("acos", ["a"], "atan2(sqrt((1 - a) * (1 + a)), a)", "The inverse cosine, in radians."),
  derived("atan", ["a"], "atan2(a, 1)", "The inverse tangent, in radians."),
  primitive("atan2", ["y", "x"], "The angle of the vector (x, y), anticlockwise from the x axis, from −π to π."),
  derived("sinh", ["a"], "(expm1(a) - expm1(-a)) / 2", "The hyperbolic sine.", "(exp(a) - exp(-a)) / 2"),
  derived("cosh", ["a"], "(exp(a) + exp(-a)) / 2", "The hyperbolic cosine."),
  // The next two are cut where they are flat to the last digit, so that neither they nor their gradients overflow.
  derived(
    "tanh",
    ["a"],
    "expm1(2 * min(a, 20)) / (expm1(2 * min(a, 20)) + 2)",
    "The hyperbolic tangent.",
    "sinh(a) / cosh(a)",
  ),
  derived("logistic", ["a"], "1 / (1 + exp(min(-a, 700)))", "Rises from 0 to 1.", "1 / (1 + exp(-a))"),
];
