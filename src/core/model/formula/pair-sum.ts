import { type Values, asColumn, evaluator } from "../graph/evaluate";
import { type Node, Needs, PER_SOURCE, needsAny, needsOnly } from "../graph/node";
import { streamline } from "../graph/streamline";
import { inputsOf, memoised, substitute } from "../graph/traverse";
import { type Loop, compileLoop } from "../simd/loop";
import type { Sources } from "./scene";

const PAGE_NUMBERS = 8192;

/** Writes dt, dx, dy and r² as differences between the point and the source. */
function withDifferences(node: Node): Node {
  const { graph } = node;
  const difference = (name: "t" | "x" | "y") =>
    graph.make("subtract", graph.variable(name), graph.sourceVariable(name));
  const replacements = new Map([
    [graph.variable("dt"), difference("t")],
    [graph.variable("dx"), difference("x")],
    [graph.variable("dy"), difference("y")],
    [graph.variable("r2"), graph.sum((["x", "y"] as const).map((name) => graph.make("power", difference(name), 2)))],
  ]);
  return substitute(node, (part) => replacements.get(part));
}

const ofSource = (node: Node) => needsAny(node, Needs.source) && needsOnly(node, PER_SOURCE);
const ofPoint = (node: Node) => !needsAny(node, Needs.source);

/** The sum of a body, and of its derivatives, over a run of sources: the loop in which most time is spent. */
export class PairSum {
  /** What must be known of the evaluated point. */
  readonly pointNodes: readonly Node[];
  readonly width: number;
  private readonly plainOutputs: readonly Node[];
  private readonly sourceNodes: readonly Node[];
  private readonly uniformCount: number;
  private readonly loop: Loop;
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  private numbers = new Float64Array(this.memory.buffer);
  private stride = 0;
  private resident?: { readonly sources: Sources; readonly revision: number };

  constructor(body: Node, derivatives: readonly ((node: Node) => Node)[] = []) {
    const outputsOf = (node: Node) => [node, ...derivatives.map((derivative) => derivative(node))].map(withDifferences);
    const inputs = (outputs: readonly Node[]) => inputsOf(outputs, (node) => ofSource(node) || ofPoint(node));
    const outputs = outputsOf(streamline(body));
    const uniform = inputs(outputs).filter(ofPoint);
    this.plainOutputs = outputsOf(body);
    this.width = outputs.length;
    this.sourceNodes = inputs(outputs).filter(ofSource);
    this.uniformCount = uniform.length;
    this.pointNodes = [...new Set([...uniform, ...inputs(this.plainOutputs).filter(ofPoint)])];
    this.loop = compileLoop(outputs, { varying: this.sourceNodes, uniform }, this.memory);
  }

  private load(sources: Sources): void {
    if (this.resident?.sources === sources && this.resident.revision === sources.revision) return;
    // An odd number of cache lines, so that the columns do not compete for the same cache sets.
    this.stride = 8 * (Math.ceil(sources.count / 8 + 1) | 1);
    const missing = this.stride * (this.sourceNodes.length + 1) + this.uniformCount + this.width - this.numbers.length;
    if (missing > 0) {
      this.memory.grow(Math.ceil(missing / PAGE_NUMBERS));
      this.numbers = new Float64Array(this.memory.buffer);
    }
    this.sourceNodes.forEach((node, k) => {
      this.numbers.set(sources.column(node).subarray(0, sources.count), (k + 1) * this.stride);
    });
    this.resident = { sources, revision: sources.revision };
  }

  /** Adds the sums over sources `from` up to `to` into `totals`. `points` has a column for each of `pointNodes`. */
  add(sources: Sources, from: number, to: number, points: readonly Values[], row: number, totals: Float64Array): void {
    if (from >= to) return;
    this.load(sources);
    const { numbers, uniformCount, width } = this;
    const scalars = this.stride * (this.sourceNodes.length + 1);
    for (let k = 0; k < uniformCount; k++) {
      const values = points[k];
      numbers[scalars + k] = typeof values === "number" ? values : values[row];
    }
    this.loop(from, to, this.stride, scalars);
    const sums = scalars + uniformCount;
    for (let k = 0; k < width; k++) {
      if (Number.isNaN(numbers[sums + k])) numbers[sums + k] = this.plainSum(k, sources, from, to, points, row);
      totals[k] += numbers[sums + k];
    }
  }

  /** By source, the body's values in the last `add`. */
  get contributions(): Float64Array {
    return this.numbers;
  }

  private plainSum(output: number, sources: Sources, from: number, to: number, points: readonly Values[], row: number) {
    const evaluate = evaluator(to - from, (node) => {
      if (ofSource(node)) return sources.column(node).subarray(from, to);
      const values = points[this.pointNodes.indexOf(node)];
      return values instanceof Float64Array ? values[row] : values;
    });
    const terms = asColumn(evaluate(this.plainOutputs[output]), to - from);
    if (output === 0) this.numbers.set(terms, from);
    return terms.reduce((sum, term) => sum + term, 0);
  }
}

/** Without derivatives. */
export const pairSumOf = memoised((body) => new PairSum(body));
