import type { Points } from "../../geometry/types";
import { rowsInBlocks } from "../../host";
import { columnsOf } from "../../numerics/arrays";
import { countBelow } from "../../numerics/sorted";
import { asColumn } from "../graph/evaluate";
import { Needs, type Node, type SumNode, isSum, needsAny } from "../graph/node";
import { type PairSum, pairSumOf } from "./pair-sum";
import { type Bindings, type Sources, pointEvaluator } from "./scene";

/** Where sums are wanted. */
export interface Query {
  readonly setting: Bindings;
  readonly sources: Sources;
  readonly points: Points;
  /** For `others`: the source that a point is, and that it does not count. */
  readonly self?: (row: number) => number;
  /** The values of steps, where they are known without looking them up at the points. */
  readonly pinned?: (node: Node) => number | undefined;
  /** A sum's values, if there is a faster way to them than visiting every pair. */
  readonly fast?: (sum: SumNode) => Float64Array | undefined;
}

/** Fewer pairs than this are not worth sharing between threads. */
const PAIRS_PER_BLOCK = 400_000;

/** The sum at each point, and then each derivative that `pairSum` was made with. */
export function directSums(
  { setting, sources, points, self, pinned }: Query,
  sum: SumNode,
  pairSum: PairSum,
): Float64Array[] {
  const count = points.t.length;
  const { width } = pairSum;
  const inputs = pairSum.pointNodes.map(pointEvaluator(setting, points, pinned));
  const times = sources.column(sum.graph.sourceVariable("t"));
  const totals = new Float64Array(width);
  const fill = (from: number, to: number, block: Float64Array) => {
    for (let row = from; row < to; row++) {
      totals.fill(0);
      const end = sum.leaf.over === "past" ? countBelow(times, points.t[row], sources.count) : sources.count;
      const skipped = self?.(row) ?? end;
      pairSum.add(sources, 0, skipped, inputs, row, totals);
      pairSum.add(sources, skipped + 1, end, inputs, row, totals);
      for (let k = 0; k < width; k++) block[(row - from) * width + k] = totals[k];
    }
    return block;
  };
  const blockSize = Math.ceil(PAIRS_PER_BLOCK / (sources.count + 1));
  const rows =
    count <= blockSize
      ? fill(0, count, new Float64Array(count * width))
      : rowsInBlocks(setting.host.team, "Summing over events", { count, width, blockSize }, fill);
  return width === 1 ? [rows] : columnsOf(rows, width);
}

/** A `past` whose terms depend on the source alone is a running total. */
const runningTotals = new WeakMap<Float64Array, Float64Array>();

function runningTotal({ sources, points }: Query, { graph, leaf }: SumNode): Float64Array {
  const terms = sources.column(leaf.body);
  let totals = runningTotals.get(terms);
  if (totals?.length !== sources.count + 1) {
    totals = new Float64Array(sources.count + 1);
    for (let j = 0; j < sources.count; j++) totals[j + 1] = totals[j] + terms[j];
    runningTotals.set(terms, totals);
  }
  const times = sources.column(graph.sourceVariable("t"));
  return points.t.map((t) => totals[countBelow(times, t, sources.count)]);
}

export function sumValues(query: Query, sum: SumNode): Float64Array {
  const { over, body } = sum.leaf;
  const isRunning = over === "past" && !needsAny(body, ~(Needs.parameter | Needs.source));
  if (isRunning) return runningTotal(query, sum);
  const isLong = query.points.t.length * query.sources.count > PAIRS_PER_BLOCK;
  return query.fast?.(sum) ?? directSums(query, sum, pairSumOf(body, [], isLong ? "tabled" : "double"))[0];
}

/** A formula's value at each point. */
export function valuesAt(query: Query, node: Node): Float64Array {
  const evaluate = pointEvaluator(query.setting, query.points, (part) =>
    isSum(part) ? sumValues(query, part) : query.pinned?.(part),
  );
  return asColumn(evaluate(node), query.points.t.length);
}
