import { type Node, type Op, PER_SOURCE, isFixed, isStep, needsOnly } from "./node";
import { memoised, nodesUnder, withArgs } from "./traverse";

/** A power that a few products and a square root give faster than exp and log. */
export const isSmallPower = (exponent: Node) => Number.isInteger(2 * exponent.value) && Math.abs(exponent.value) <= 8;

/** (eᶻ − 1)/z; near 0, where that form cancels, by the [5/5] Padé approximant of exp. */
export function exprel(z: Node): Node {
  const make = (op: Op, ...args: (Node | number)[]) => z.graph.make(op, ...args);
  const square = make("multiply", z, z);
  const series = (c0: number, c1: number, c2: number) =>
    make("add", c0, make("multiply", square, make("add", c1, make("multiply", square, c2))));
  const odd = series(1, 1 / 36, 1 / 15120);
  const near = make("less", square, 0.1);
  const padeDenominator = make("subtract", series(1, 1 / 9, 1 / 1008), make("multiply", make("multiply", z, 0.5), odd));
  return make(
    "divide",
    make("if", near, odd, make("subtract", make("exp", z), 1)),
    make("if", near, padeDenominator, z),
  );
}

const isHoisted = (node: Node) => needsOnly(node, PER_SOURCE);

const isProduct = ({ op }: Node) => op === "multiply" || op === "divide" || op === "gate";

function collectFactors(node: Node, inverted: boolean, into: [Node, boolean][]): [Node, boolean][] {
  // The cap keeps a deeply shared product from being unfolded into a huge one.
  const splits = isProduct(node) && !isHoisted(node) && into.length < 64;
  if (!splits) into.push([node, inverted]);
  else node.args.forEach((arg, index) => collectFactors(arg, inverted !== (index === 1 && node.op === "divide"), into));
  return into;
}

function regroupedProduct(node: Node, recurse: (node: Node) => Node): Node {
  const { graph } = node;
  let [hoisted, rest, exponent] = [graph.one, graph.one, graph.zero];
  for (const [original, inverted] of collectFactors(node, false, [])) {
    const factor = recurse(original);
    if (isHoisted(factor)) hoisted = graph.make(inverted ? "divide" : "multiply", hoisted, factor);
    else if (factor.op === "exp") exponent = graph.make(inverted ? "subtract" : "add", exponent, factor.args[0]);
    else rest = graph.make(inverted ? "divide" : "multiply", rest, factor);
  }
  return graph.product([hoisted, rest, graph.make("exp", exponent)]);
}

/** A power that a table can give, since its exponent stays the same. */
const isTabledPower = (node: Node) =>
  node.op === "power" && !isHoisted(node) && isFixed(node.args[1]) && !isSmallPower(node.args[1]);

function rearranged(node: Node, recurse: (node: Node) => Node): Node {
  if (isHoisted(node) || isStep(node) || node.op === "leaf") return node;
  if (isProduct(node)) return regroupedProduct(node, recurse);
  const make = (op: Op, ...args: (Node | number)[]) => node.graph.make(op, ...args);
  const args = node.args.map(recurse);
  const [a, b] = args;
  if (node.op === "power" && !isSmallPower(b)) return make("exp", make("multiply", b, make("log", a)));
  if (node.op === "expm1") return make("multiply", a, exprel(a));
  if (node.op !== "log1p") return withArgs(node, args);
  const rounded = make("add", 1, a);
  return make("add", make("log", rounded), make("divide", make("subtract", a, make("subtract", rounded, 1)), rounded));
}

/**
 * The same function, arranged for an inner loop: what depends only on the source is gathered so that it can be hoisted,
 * and a product of powers costs one exp. It may give NaN where the original has a value, such as (−2)^n; callers then
 * fall back on the original.
 */
export const streamline = memoised<Node>(rearranged);

/** The same, but it leaves the tabled powers as they are. */
export const streamlineForTables = memoised<Node>((node, recurse) =>
  isTabledPower(node) && !isStep(node)
    ? withArgs(node, [recurse(node.args[0]), node.args[1]])
    : rearranged(node, recurse),
);

/** Those that a loop over these inputs computes. */
export const tabledPowersOf = (outputs: readonly Node[], isInput: (node: Node) => boolean) =>
  nodesUnder(outputs, isInput).filter((node) => !isInput(node) && isTabledPower(node));
