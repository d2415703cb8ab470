import type { CheckedModel, Formula } from "./checked";
import { OPERATIONS } from "./operators";

export function childrenOf(formula: Formula): readonly Formula[] {
  if (formula.kind === "operation") return formula.operands;
  return formula.kind === "sum" || formula.kind === "source" ? [formula.body] : [];
}

/** Each distinct part of a formula once, in reading order. */
export function partsOf(formula: Formula): Formula[] {
  const parts = new Set<Formula>();
  const visit = (part: Formula) => {
    if (parts.has(part)) return;
    parts.add(part);
    childrenOf(part).forEach(visit);
  };
  visit(formula);
  return [...parts];
}

/** The value of a formula of numbers and parameters; undefined when it depends on anything else. */
export function valueOf(formula: Formula, parameter: (name: string) => number | undefined): number | undefined {
  if (formula.kind === "number") return formula.value;
  if (formula.kind === "parameter") return parameter(formula.name);
  if (formula.kind !== "operation") return undefined;
  const values = formula.operands.map((operand) => valueOf(operand, parameter));
  if (!values.every((value) => value !== undefined)) return undefined;
  return OPERATIONS[formula.operator](values[0], values[1], values[2]);
}

/** The comparison `m >= c` or `m > c` that a condition requires, alone or joined with `and`. */
export function magnitudeCut(condition: Formula | undefined): { value: number; comparison: Formula } | undefined {
  if (condition?.kind !== "operation") return undefined;
  const [first, second, third] = condition.operands;
  if (condition.operator === "if" && third.kind === "number" && third.value === 0) {
    const cuts = [first, second].flatMap((part) => magnitudeCut(part) ?? []);
    return cuts.sort((a, b) => b.value - a.value)[0];
  }
  if (condition.operator !== "lessOrEqual" && condition.operator !== "less") return undefined;
  const isCut = first.kind === "number" && second.kind === "mark" && second.name === "m";
  return isCut ? { value: first.value, comparison: condition } : undefined;
}

/** The conditions that `and` joins. */
export function conjuncts(condition: Formula): Formula[] {
  const [first, second, third] =
    condition.kind === "operation" && condition.operator === "if" ? condition.operands : [];
  return third?.kind === "number" && third.value === 0 ? [first, second].flatMap(conjuncts) : [condition];
}

/** Whether a model has such a sum. A `misd()` stands for a `past`. */
export function sumsOver({ lambda }: CheckedModel, over: "past" | "others"): boolean {
  return (lambda ? partsOf(lambda) : []).some((part) =>
    part.kind === "field" ? over === "past" && part.call.name === "misd" : part.kind === "sum" && part.over === over,
  );
}
