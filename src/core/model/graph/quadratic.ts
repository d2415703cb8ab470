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

/** Reads a node as a polynomial of degree two at most; `terms` gives the monomials that each variable stands for. */
function quadraticIn(variableNeeds: number, terms: Readonly<Record<string, number[] | undefined>>) {
  return memoised<Quadratic | undefined>((node, recurse) => {
    const { graph, op, leaf, args } = node;
    if (!needsAny(node, variableNeeds)) return monomials(node, node, 0);
    if (leaf?.kind === "variable") return monomials(node, graph.one, ...(terms[leaf.name] ?? []));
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

export function affineInLag(node: Node): readonly [constant: Node, slope: Node] | undefined {
  const terms = quadraticInLag(node);
  return terms?.[3] === node.graph.zero ? [terms[0], terms[1]] : undefined;
}

export function isIsotropic([, u, v, uu, uv, vv]: Quadratic): boolean {
  return uu === vv && [u, v, uv].every((term) => term === uu.graph.zero);
}

/** Rewrites a·dx² + a·dy² as a·r², so that a kernel written out by hand is known to be radial. */
export const collectRadius = memoised<Node>((node, recurse) => {
  if (!needsAny(node, Needs.direction)) return node;
  const { graph } = node;
  const terms = quadraticInOffset(node);
  if (!terms || !isIsotropic(terms)) return withArgs(node, node.args.map(recurse));
  return graph.make("add", terms[0], graph.make("multiply", terms[3], graph.variable("r2")));
});
