import { type Node, Needs, attributeOf, isFixed, isSum, needsAny } from "../graph/node";
import { nodesWithin } from "../graph/traverse";
import type { Program } from "../terms/program";

/** The feature of a model that a parameter governs. */
export type ParameterRole =
  "level" | "background-space" | "background-time" | "productivity" | "magnitude" | "decay" | "spread" | "anisotropy";

function isMagnitude(node: Node): boolean {
  const attribute = attributeOf(node);
  return attribute?.kind === "mark" && attribute.name === "m";
}

/** Judged by the factor of λ in which the parameter stands. */
export function roleOf({ lambda, terms, triggeredTerms }: Program, index: number): ParameterRole {
  const own = lambda.graph.leaf({ kind: "parameter", index });
  const holds = (node: Node) => nodesWithin(node).includes(own);
  const spread = triggeredTerms.find((term) => holds(term.spread.density))?.spread.density;
  if (spread) {
    const offsets = [own.graph.variable("dx"), own.graph.variable("dy")];
    const turns = nodesWithin(spread).some(({ args }) => args.some((arg) => offsets.includes(arg)) && args.some(holds));
    return turns ? "anisotropy" : "spread";
  }
  if (triggeredTerms.some(({ lag }) => holds(lag.density))) return "decay";
  const weight = triggeredTerms.find((term) => holds(term.weight) || holds(term.scale))?.weight;
  if (weight) return nodesWithin(weight).some(isMagnitude) ? "magnitude" : "productivity";

  const nodes = nodesWithin(lambda);
  const sum = nodes.filter(isSum).find(holds);
  if (sum) return needsAny(sum.leaf.body, Needs.dt) ? "decay" : "productivity";
  const scalesSum = ({ op, args }: Node) => op === "multiply" && args.some(isSum) && args.some(holds);
  if (nodes.some(scalesSum)) return "productivity";
  const direct = terms.filter((term) => term.kind === "direct");
  if (direct.some(({ timely }) => holds(timely))) return "background-time";
  const isPlaced = direct.some(({ placed, scale }) => holds(placed) || (holds(scale) && !isFixed(scale)));
  return isPlaced ? "background-space" : "level";
}
