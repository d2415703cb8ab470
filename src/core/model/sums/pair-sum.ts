import { type Values, asColumn, evaluator } from "../graph/evaluate";
import { Needs, type Node, PER_SOURCE, type SumNode, needsAny, needsOnly } from "../graph/node";
import { arcFromSource } from "../graph/spaces";
import { streamline, streamlineForTables, tabledPowersOf } from "../graph/streamline";
import { inputsOf, memoised, substitute } from "../graph/traverse";
import type { Precision } from "../simd/lanes";
import { type Loop, compileLoop } from "../simd/loop";
import { type Lease, isCurrent, lease, memoryNumbers, memoryRuns, memorySingles } from "../../numerics/wasm";
import { LEAST_SUM_OF_SINGLES, allSuitSingles, dithered, suitsSingles } from "../simd/singles";
import { useTables } from "../simd/power-tables";
import type { Program } from "../terms/program";
import type { Sources } from "./scene";

/** A number as its leading 24 bits and the rest (Dekker 1971, Numerische Mathematik 18, 224). */
function split(node: Node): [Node, Node] {
  const { graph } = node;
  const scaled = graph.make("multiply", 2 ** 29 + 1, node);
  const high = graph.make("subtract", scaled, graph.make("subtract", scaled, node));
  return [high, graph.make("subtract", node, high)];
}

/** Writes the lag, offsets and distances as differences between the point and the source. */
function withDifferences(node: Node, precision: Precision): Node {
  const { graph } = node;
  const difference = (name: "t" | "x" | "y" | "z") => {
    const ends = [graph.variable(name), graph.sourceVariable(name)];
    // One single is too coarse for a coordinate.
    const [point, source] = ends.map((end) => (precision === "single" ? split(end) : [end]));
    return graph.sum(point.map((part, k) => graph.make("subtract", part, source[k])));
  };
  const replacements = new Map([
    [graph.variable("dt"), difference("t")],
    [graph.variable("dx"), difference("x")],
    [graph.variable("dy"), difference("y")],
    [graph.variable("dz"), difference("z")],
    [graph.variable("r2"), graph.sum((["x", "y"] as const).map((name) => graph.make("power", difference(name), 2)))],
  ]);
  return substitute(node, (part) => (part === graph.variable("arc") ? arcFromSource(graph) : replacements.get(part)));
}

const ofSource = (node: Node) => needsAny(node, Needs.source) && needsOnly(node, PER_SOURCE);
const ofPoint = (node: Node) => !needsAny(node, Needs.source);
const isInput = (node: Node) => ofSource(node) || ofPoint(node);

/** "tabled" is in double precision with powers from tables, as "single" has them too. They pay in long sums. */
export type Arithmetic = Precision | "tabled";

/** The sum of a body, and of its derivatives, over a run of sources: the loop in which most time is spent. */
export class PairSum {
  /** What must be known of the evaluated point. */
  readonly pointNodes: readonly Node[];
  readonly width: number;
  private readonly plainOutputs: readonly Node[];
  private readonly sourceNodes: readonly Node[];
  private readonly uniformCount: number;
  private readonly compile: () => Loop;
  private loop?: Loop;
  private space?: Lease;
  private stride = 0;
  private resident?: { readonly sources: Sources; readonly revision: number };
  private readonly precision: Precision;
  private readonly tabled: readonly Node[];
  private exponents: readonly number[] = [];
  /** For what singles or tables cannot hold. */
  private readonly inDoubles?: PairSum;
  private isSuited = true;

  /** In single precision a term is good to about 1e-7 of the size of its logarithm. */
  constructor(body: Node, derivatives: readonly ((node: Node) => Node)[] = [], arithmetic: Arithmetic = "double") {
    const precision = (this.precision = arithmetic === "single" ? "single" : "double");
    // Derivatives need the logarithms anyway.
    const hasTables = arithmetic !== "double" && derivatives.length === 0;
    const outputsOf = (node: Node) =>
      [node, ...derivatives.map((derivative) => derivative(node))].map((output) => withDifferences(output, precision));
    const inputs = (outputs: readonly Node[]) => inputsOf(outputs, isInput);
    const outputs = outputsOf((hasTables ? streamlineForTables : streamline)(body));
    const uniform = inputs(outputs).filter(ofPoint);
    this.plainOutputs = outputsOf(body);
    this.width = outputs.length;
    this.sourceNodes = inputs(outputs).filter(ofSource);
    this.uniformCount = uniform.length;
    const tabled = (this.tabled = hasTables ? tabledPowersOf(outputs, isInput) : []);
    this.inDoubles = precision === "single" || tabled.length ? new PairSum(body, derivatives) : undefined;
    this.pointNodes = [
      ...new Set([...uniform, ...(this.inDoubles?.pointNodes ?? inputs(this.plainOutputs).filter(ofPoint))]),
    ];
    this.compile = () => compileLoop(outputs, { varying: this.sourceNodes, uniform, tabled }, precision);
  }

  private inputsFor(other: PairSum, points: readonly Values[]): Values[] {
    return other.pointNodes.map((node) => points[this.pointNodes.indexOf(node)]);
  }

  /** Puts the sources' columns in the thread's memory, and returns where they start. */
  private load(sources: Sources): number {
    const { space, resident } = this;
    if (resident?.sources === sources && resident.revision === sources.revision && space && isCurrent(space)) {
      return space.start;
    }
    // First, because a field of the source may run sums of its own.
    const columns = this.sourceNodes.map((node) =>
      (sources.once?.(node) ?? sources.column(node)).subarray(0, sources.count),
    );
    this.exponents = this.tabled.map(({ args }) => sources.column(args[1])[0]);
    // An odd number of cache lines, so that the columns do not compete for the same cache sets.
    this.stride = 8 * (Math.ceil(sources.count / 8 + 1) | 1);
    const size = this.stride * (columns.length + 1) + this.uniformCount + this.width;
    const fits = space && isCurrent(space) && space.size >= size;
    const { start } = (this.space = fits ? space : lease(space ? Math.ceil(1.5 * size) : size));
    const [memory, rows] = this.precision === "single" ? [memorySingles(), 2] : [memoryNumbers(), 1];
    columns.forEach((column, k) => memory.set(column, rows * (start + (k + 1) * this.stride)));
    this.isSuited = this.precision === "double" || columns.every(allSuitSingles);
    this.resident = { sources, revision: sources.revision };
    return start;
  }

  /** Runs the loop, and adds its sums into `totals` unless it met a value outside its range. */
  private tryLoop(
    start: number,
    from: number,
    to: number,
    runs: number,
    points: readonly Values[],
    row: number,
    totals: Float64Array,
  ): boolean {
    const { uniformCount, width, stride, precision } = this;
    const isSingle = precision === "single";
    const numbers = memoryNumbers();
    const scalars = start + stride * (this.sourceNodes.length + 1);
    const sums = scalars + uniformCount;
    if (!this.isSuited || !useTables(this.exponents, precision)) return false;
    for (let input = 0; input < uniformCount; input++) {
      const values = points[input];
      const value = typeof values !== "number" ? values[row] : isSingle ? dithered(values, row) : values;
      if (isSingle && !suitsSingles(value)) return false;
      numbers[scalars + input] = value;
    }
    const base = isSingle ? 2 * start : start;
    (this.loop ??= this.compile())(base + from, base + to, stride, scalars, runs, base);
    if (isSingle && Math.abs(numbers[sums]) < LEAST_SUM_OF_SINGLES) return false;
    for (let output = 0; output < width; output++) {
      const sum = numbers[sums + output];
      if (isSingle ? !Number.isFinite(sum) : Number.isNaN(sum)) return false;
    }
    for (let output = 0; output < width; output++) totals[output] += numbers[sums + output];
    return true;
  }

  /** Adds the sums over sources `from` up to `to` into `totals`. `points` has a column for each of `pointNodes`. */
  add(sources: Sources, from: number, to: number, points: readonly Values[], row: number, totals: Float64Array): void {
    if (from >= to || this.tryLoop(this.load(sources), from, to, 0, points, row, totals)) return;
    if (this.inDoubles) this.inDoubles.add(sources, from, to, this.inputsFor(this.inDoubles, points), row, totals);
    else this.addPlainly(sources, from, to, points, row, totals);
  }

  /** The same for several runs, whose ends are the first `length` of `runs`. */
  addRuns(
    sources: Sources,
    runs: Int32Array,
    length: number,
    points: readonly Values[],
    row: number,
    totals: Float64Array,
  ): void {
    for (let first = 0; first < length;) {
      const start = this.load(sources);
      const listed = memoryRuns();
      const count = Math.min(listed.length, length - first);
      for (let k = 0; k < count; k++) listed[k] = runs[first++];
      if (this.tryLoop(start, listed[count - 2], listed[count - 1], count / 2 - 1, points, row, totals)) continue;
      const some = runs.subarray(first - count, first);
      if (this.inDoubles)
        this.inDoubles.addRuns(sources, some, count, this.inputsFor(this.inDoubles, points), row, totals);
      else for (let k = 0; k < count; k += 2) this.add(sources, some[k], some[k + 1], points, row, totals);
    }
  }

  /** By source, the body's values in the last `add` in double precision. They stay only until any sum runs again. */
  get contributions(): Float64Array {
    return memoryNumbers().subarray(this.space?.start);
  }

  private addPlainly(...[sources, from, to, points, row, totals]: Parameters<PairSum["add"]>): void {
    const evaluate = evaluator(to - from, (node) => {
      if (ofSource(node)) return sources.column(node).subarray(from, to);
      const values = points[this.pointNodes.indexOf(node)];
      return values instanceof Float64Array ? values[row] : values;
    });
    const outputs = this.plainOutputs.map((output) => asColumn(evaluate(output), to - from));
    outputs.forEach((terms, k) => (totals[k] += terms.reduce((sum, term) => sum + term, 0)));
    const start = this.load(sources);
    memoryNumbers().set(outputs[0], start + from);
  }
}

const pairSums = memoised(() => new Map<string, PairSum>());

/** A body always comes with the same derivatives, or with none. */
export function pairSumOf(
  body: Node,
  derivatives: readonly ((node: Node) => Node)[] = [],
  arithmetic: Arithmetic = "double",
): PairSum {
  const key = arithmetic + derivatives.length;
  const known = pairSums(body).get(key) ?? new PairSum(body, derivatives, arithmetic);
  pairSums(body).set(key, known);
  return known;
}

const gradientSums = new WeakMap<
  Node,
  { pairSum: PairSum; derivatives: readonly ((node: Node) => Node)[]; outputs: Node[] }
>();

/** Sums a body together with its derivatives by the program's parameters, which share nearly all the work. */
export function gradientSumOf(program: Program, sum: SumNode) {
  const derivatives = program.derivatives.filter((derivative) => derivative(sum) !== sum.graph.zero);
  const known = gradientSums.get(sum) ?? {
    pairSum: new PairSum(sum.leaf.body, derivatives),
    derivatives,
    outputs: [sum, ...derivatives.map((derivative) => derivative(sum))],
  };
  gradientSums.set(sum, known);
  return known;
}
