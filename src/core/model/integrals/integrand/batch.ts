import { MAX_NODES } from "../../../numerics/quadrature";
import { asColumn, evaluator } from "../../graph/evaluate";
import type { Node } from "../../graph/node";
import { streamline } from "../../graph/streamline";
import { inputsOf, memoised } from "../../graph/traverse";
import { type Loop, compileLoop } from "../../simd/loop";
import { SCRATCH_SIZE, memoryNumbers } from "../../../numerics/wasm";
import type { Scene } from "../../sums/scene";
import { type Held, type HeldValue, heldValue, isHeld } from "./held";

export const BATCH_SIZE = MAX_NODES;

const STRIDE = BATCH_SIZE + 8;
/** The scalars take the last quarter. */
const MAX_COLUMNS = Math.floor((0.75 * SCRATCH_SIZE) / STRIDE) - 1;
const SCALARS = STRIDE * (MAX_COLUMNS + 1);

let views: { numbers: Float64Array; output: Float64Array; inputs: Float64Array[] } | undefined;

/** Batches keep nothing between runs, so all of them share the scratch space. */
function scratch() {
  const numbers = memoryNumbers();
  if (views?.numbers !== numbers) {
    const [output, ...inputs] = Array.from({ length: MAX_COLUMNS + 1 }, (_, k) =>
      numbers.subarray(k * STRIDE, k * STRIDE + BATCH_SIZE),
    );
    views = { numbers, output, inputs };
  }
  return views;
}

const loopsOf = memoised(() => new Map<string, { loop: Loop; uniform: Node[] }>());

function loopFor(node: Node, varying: readonly Node[]) {
  const key = varying.map(({ id }) => id).join();
  let compiled = loopsOf(node).get(key);
  if (!compiled) {
    const fast = streamline(node);
    const uniform = inputsOf([fast], isHeld).filter((input) => !varying.includes(input));
    compiled = { loop: compileLoop([fast], { varying, uniform }), uniform };
    loopsOf(node).set(key, compiled);
  }
  return compiled;
}

/** Evaluates a node at up to `BATCH_SIZE` values of the varying leaves, with the rest held. */
export class Batch {
  /** The sum of the last run's values. */
  total = 0;
  private readonly loop: Loop;
  private readonly uniform: readonly HeldValue[];
  private readonly reader: (node: Node) => HeldValue;

  constructor(
    scene: Scene,
    private readonly node: Node,
    private readonly varying: readonly Node[],
  ) {
    const { loop, uniform } = loopFor(node, varying);
    this.reader = memoised((input) => heldValue(scene, input));
    this.loop = loop;
    this.uniform = uniform.map((input) => this.reader(input));
  }

  /** To be filled just before `run`. */
  get inputs(): readonly Float64Array[] {
    return scratch().inputs;
  }

  /** The values stay only until any batch runs again. */
  run(held: Held, count: number): Float64Array {
    const { uniform } = this;
    const { numbers, output } = scratch();
    for (let k = 0; k < uniform.length; k++) numbers[SCALARS + k] = uniform[k](held);
    this.loop(0, count, STRIDE, SCALARS);
    this.total = numbers[SCALARS + uniform.length];
    if (Number.isNaN(this.total)) return this.runPlainly(held, count);
    return output;
  }

  private runPlainly(held: Held, count: number): Float64Array {
    const evaluate = evaluator(count, (node) => {
      if (this.varying.includes(node)) return this.inputs[this.varying.indexOf(node)].slice(0, count);
      return isHeld(node) || node.op === "leaf" ? this.reader(node)(held) : undefined;
    });
    const values = asColumn(evaluate(this.node), count);
    this.total = values.reduce((sum, value) => sum + value, 0);
    return values;
  }
}
