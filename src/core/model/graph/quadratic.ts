import { type Node, Needs, OFFSET, needsAny } from "./node";
import { memoised, withArgs } from "./traverse";

/** The coefficients of 1, u, v, u², uv and v². */
export type Quadratic = readonly [Node, Node, Node, Node, Node, Node];

const POWERS = [
  [0, 0],
  [1, 0],
  [0, 1],
  [2, 0],
  [1, 1],
  [0, 2],
];

const mapTerms = (quadratic: Quadratic, change: (term: Node, index: number) => Node) =>
  quadratic.map(change) as unknown as Quadratic;

function monomials(like: Node, coefficient: Node, ...indices: number[]): Quadratic {
  return POWERS.map((_, index) => (indices.includes(index) ? coefficient : like.graph.zero)) as unknown as Quadratic;
}

function times(a: Quadratic, b: Quadratic): Quadratic | undefined {
  const { graph } = a[0];
  const product = a.map(() => graph.zero);
  for (const [i, left] of a.entries()) {
    for (const [k, right] of b.entries()) {
      if (left === graph.zero || right === graph.zero) continue;
      const at = POWERS.findIndex(([u, v]) => u === POWERS[i][0] + POWERS[k][0] && v === POWERS[i][1] + POWERS[k][1]);
      if (at < 0) return undefined;
      product[at] = graph.make("add", product[at], graph.make("multiply", left, right));
    }
  }
  return product as unknown as Quadratic;
}

function variableName({ op, args, leaf }: Node): string {
  if (op === "power" && args[1].value === 0.5 && variableName(args[0]) === "r2") return "r";
  return leaf?.kind === "variable" ? leaf.name : "";
}

/** Reads a node as a polynomial of degree two at most; `terms` gives the monomials that each variable stands for. */
function quadraticIn(variableNeeds: number, terms: Readonly<Record<string, number[] | undefined>>) {
  return memoised<Quadratic | undefined>((node, recurse) => {
    const { graph, op, args } = node;
    if (!needsAny(node, variableNeeds)) return monomials(node, node, 0);
    const standsFor = terms[variableName(node)];
    if (standsFor) return monomials(node, graph.one, ...standsFor);
    const [a, b] = args.map(recurse);
    if (!a) return undefined;
    if (op === "negate") return mapTerms(a, (term) => graph.make(op, term));
    if (!b) return undefined;
    if (op === "add" || op === "subtract") return mapTerms(a, (term, index) => graph.make(op, term, b[index]));
    if (op === "multiply") return times(a, b);
    if (op === "divide" && b[0] === args[1]) return mapTerms(a, (term) => graph.make(op, term, args[1]));
    return op === "power" && args[1].value === 2 ? times(a, a) : undefined;
  });
}

/** With u = dx and v = dy. */
export const quadraticInOffset = quadraticIn(OFFSET, { dx: [1], dy: [2], r2: [3, 5] });

const quadraticInLag = quadraticIn(Needs.dt, { dt: [1] });

const quadraticInDistance = quadraticIn(OFFSET, { r: [1], r2: [3] });

export function affineInLag(node: Node): readonly [constant: Node, slope: Node] | undefined {
  const terms = quadraticInLag(node);
  return terms?.[3] === node.graph.zero ? [terms[0], terms[1]] : undefined;
}

export function isIsotropic([, u, v, uu, uv, vv]: Quadratic): boolean {
  return uu === vv && [u, v, uv].every((term) => term === uu.graph.zero);
}

/** Rewrites a·dx² + a·dy² and a·r·r as a·r², so that a kernel written out by hand is recognised. */
export const collectRadius = memoised<Node>((node, recurse) => {
  if (!needsAny(node, OFFSET)) return node;
  const { graph } = node;
  const [byOffset, byDistance] = [quadraticInOffset(node), quadraticInDistance(node)];
  const terms = byOffset && isIsotropic(byOffset) ? byOffset : byDistance?.[1] === graph.zero && byDistance;
  if (!terms) return withArgs(node, node.args.map(recurse));
  return graph.make("add", terms[0], graph.make("multiply", terms[3], graph.variable("r2")));
});
