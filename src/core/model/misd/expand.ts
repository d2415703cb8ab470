import type { Host } from "../../host";
import type { Formula, Operator, Variable } from "../../language/checked";
import type { Span } from "../../problem";
import type { Study } from "../../study/types";
import { estimateHistograms, type Histograms } from "./histograms";

/** Estimates each `misd()` of a formula and writes it out in steps, which makes it a model like any other. */
export function expandMisd(lambda: Formula, study: Study, host: Host) {
  const histograms: Histograms[] = [];
  const expanded = new Map<Formula, Formula>();
  function expand(formula: Formula): Formula {
    if (formula.kind === "operation") return { ...formula, operands: formula.operands.map(visit) };
    if (formula.kind !== "field" || formula.call.name !== "misd") return formula;
    const estimate = estimateHistograms(study, formula.call, host);
    histograms.push(estimate);
    return writtenOut(estimate, formula.span);
  }
  function visit(formula: Formula): Formula {
    const result = expanded.get(formula) ?? expand(formula);
    expanded.set(formula, result);
    return result;
  }
  return { lambda: visit(lambda), histograms };
}

function writtenOut({ bins, background, productivity, time, distance }: Histograms, span: Span): Formula {
  const number = (value: number): Formula => ({ kind: "number", value, span });
  const variable = (name: Variable): Formula => ({ kind: "variable", name, span });
  const source = (name: Variable): Formula => ({ kind: "source", body: variable(name), span });
  const apply = (operator: Operator, ...operands: Formula[]): Formula => ({
    kind: "operation",
    operator,
    operands,
    span,
  });
  /** `valueIn(k)` below the k-th cut, and `valueIn(cuts.length)` from the last one on. */
  const steps = (of: Formula, cuts: Float64Array, valueIn: (bin: number) => Formula) =>
    cuts.reduceRight(
      (rest, cut, k) => apply("if", apply("less", of, number(cut)), valueIn(k), rest),
      valueIn(cuts.length),
    );
  const kernel = (of: Variable, edges: Float64Array, values: Float64Array) =>
    steps(variable(of), edges.subarray(1), (k) => number(values[k] ?? 0));

  const offsetAlong = (ux: number, uy: number) =>
    apply(
      "abs",
      apply("add", apply("multiply", variable("dx"), number(ux)), apply("multiply", variable("dy"), number(uy))),
    );
  const [sin, cos] = [Math.sin(bins.strike), Math.cos(bins.strike)];
  const angle = apply("atan2", offsetAlong(cos, -sin), offsetAlong(sin, cos));
  const { distanceEdges, rings } = bins;
  const inSpace = (group: number) =>
    steps(angle, bins.angleCuts, (k) =>
      distanceEdges
        ? kernel("r", distanceEdges, distance[group].values.subarray(k * rings, (k + 1) * rings))
        : number(1),
    );

  const offspringIn = (group: number) =>
    steps(source("y"), bins.yCuts, (row) =>
      steps(source("x"), bins.xCuts, (column) =>
        steps({ kind: "mark", name: "m", span }, bins.magnitudeCuts, (magnitude) => {
          const kind = (row * (bins.xCuts.length + 1) + column) * bins.magnitudes + magnitude;
          return number(bins.groupOf(kind) === group ? productivity.values[kind] : 0);
        }),
      ),
    );

  // A sum for each group keeps every kernel a product of an event's, a time's and a distance's factor.
  const inTime = kernel("dt", bins.timeEdges, time.values);
  return distance.reduce(
    (total: Formula, _, group) => {
      const body = apply("multiply", apply("multiply", offspringIn(group), inTime), inSpace(group));
      return apply("add", total, { kind: "sum", over: "past", body, span });
    },
    typeof background === "number" ? number(background) : { kind: "field", call: background, span },
  );
}
