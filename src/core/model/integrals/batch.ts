import { MAX_NODES } from "../../numerics/quadrature";
import type { Scene } from "../formula/scene";
import { asColumn, evaluator } from "../graph/evaluate";
import type { Node } from "../graph/node";
import { streamline } from "../graph/streamline";
import { inputsOf, memoised } from "../graph/traverse";
import { type Loop, compileLoop } from "../simd/loop";
import { type Focus, heldValue, isHeld } from "./focus";

export const BATCH_SIZE = MAX_NODES;

const STRIDE = BATCH_SIZE + 8;
const MAX_COLUMNS = 500;
const SCALARS = STRIDE * (MAX_COLUMNS + 1);

// Batches keep nothing between runs, so all of them share one memory.
const memory = new WebAssembly.Memory({ initial: 64 });
const numbers = new Float64Array(memory.buffer);
const columnAt = (index: number) => numbers.subarray(index * STRIDE, index * STRIDE + BATCH_SIZE);
const output = columnAt(0);

const loopsOf = memoised(() => new Map<string, { loop: Loop; uniform: Node[] }>());

function loopFor(node: Node, varying: readonly Node[]) {
  const key = varying.map(({ id }) => id).join();
  let compiled = loopsOf(node).get(key);
  if (!compiled) {
    const fast = streamline(node);
    const uniform = inputsOf([fast], isHeld).filter((input) => !varying.includes(input));
    compiled = { loop: compileLoop([fast], { varying, uniform }, memory), uniform };
    loopsOf(node).set(key, compiled);
  }
  return compiled;
}

/** Evaluates a node at up to `BATCH_SIZE` values of the varying leaves, with the rest held at the focus. */
export class Batch {
  /** To be filled just before `run`. */
  readonly inputs: readonly Float64Array[];
  /** The sum of the last run's values. */
  total = 0;
  private readonly loop: Loop;
  private readonly uniform: readonly (() => number)[];
  private readonly held: (node: Node) => () => number;

  constructor(
    scene: Scene,
    focus: Focus,
    private readonly node: Node,
    private readonly varying: readonly Node[],
  ) {
    const { loop, uniform } = loopFor(node, varying);
    this.held = memoised((input) => heldValue(scene, focus, input));
    this.loop = loop;
    this.uniform = uniform.map((input) => this.held(input));
    this.inputs = varying.map((_, index) => columnAt(index + 1));
  }

  /** The values stay only until any batch runs again. */
  run(count: number): Float64Array {
    const { uniform } = this;
    for (let k = 0; k < uniform.length; k++) numbers[SCALARS + k] = uniform[k]();
    this.loop(0, count, STRIDE, SCALARS);
    this.total = numbers[SCALARS + uniform.length];
    if (Number.isNaN(this.total)) this.runPlainly(count);
    return output;
  }

  private runPlainly(count: number): void {
    const evaluate = evaluator(count, (node) => {
      if (this.varying.includes(node)) return this.inputs[this.varying.indexOf(node)].subarray(0, count);
      return isHeld(node) || node.op === "leaf" ? this.held(node)() : undefined;
    });
    const values = asColumn(evaluate(this.node), count);
    this.total = values.reduce((sum, value) => sum + value, 0);
    output.set(values);
  }
}
