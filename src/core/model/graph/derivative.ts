import { type Node, type Op, needsAny } from "./node";
import { memoised } from "./traverse";

/** Symbolic differentiation by one leaf. Jumps count as flat. */
export function differentiator(by: Node): (node: Node) => Node {
  return memoised<Node>((node, derivative) => {
    const { graph, leaf } = node;
    if (!needsAny(node, by.needs)) return graph.zero;
    if (leaf?.kind === "sum") {
      const body = derivative(leaf.body);
      return body === graph.zero ? body : graph.leaf({ ...leaf, body });
    }
    if (leaf) return node === by ? graph.one : graph.zero;
    const slopes = node.args.map(derivative);
    return slopes.every((slope) => slope === graph.zero) ? graph.zero : chainRule(node, slopes);
  });
}

// `gate` keeps 0 · ∞ at 0, as where a power's base is 0 or an exponential has underflowed.
function chainRule(node: Node, [da, db, dc]: readonly Node[]): Node {
  const { graph, op } = node;
  const [a, b] = node.args;
  const make = (op: Op, ...args: (Node | number)[]) => graph.make(op, ...args);
  const over = (numerator: Node, denominator: Node) => make("gate", numerator, make("divide", 1, denominator));
  switch (op) {
    case "add":
    case "subtract":
      return make(op, da, db);
    case "negate":
      return make(op, da);
    case "multiply":
    case "gate":
      return make("add", make(op, da, b), make(op, a, db));
    case "divide":
      return over(make("subtract", da, make("multiply", node, db)), b);
    case "power": {
      const byBase = make("gate", da, make("gate", b, make("power", a, make("subtract", b, 1))));
      return make("add", byBase, make("gate", db, make("gate", node, make("log", a))));
    }
    case "exp":
      return make("gate", node, da);
    case "expm1":
      return make("gate", make("exp", a), da);
    case "log":
      return over(da, a);
    case "log2":
    case "log10":
      return over(da, make("multiply", a, op === "log2" ? Math.LN2 : Math.LN10));
    case "log1p":
      return over(da, make("add", 1, a));
    case "abs":
      return make("if", make("less", a, 0), make("negate", da), da);
    case "min":
      return make("if", make("less", a, b), da, db);
    case "max":
      return make("if", make("less", a, b), db, da);
    case "sin":
      return make("multiply", make("cos", a), da);
    case "cos":
      return make("negate", make("multiply", make("sin", a), da));
    case "atan2": {
      const turn = make("subtract", make("multiply", b, da), make("multiply", a, db));
      return over(turn, make("add", make("multiply", a, a), make("multiply", b, b)));
    }
    case "if":
      return make(op, a, db, dc);
    case "floor":
    case "less":
    case "lessOrEqual":
    case "equal":
    case "missing":
    case "number":
    case "leaf":
      return graph.zero;
  }
}
