// Compares a kernel sum with a level from the bounds of a k-d tree's nodes (Gray and Moore 2003, Nonparametric density
// estimation: toward computational tractability).
import FlatQueue from "flatqueue";
import { type KdTree, treeOfPlaces } from "../../geometry/kd-tree";
import type { Box, Points } from "../../geometry/types";
import { rowsInBlocks } from "../../host";
import { countBelow } from "../../numerics/sorted";
import { sortByTime } from "../../study/events";
import type { Values } from "../graph/evaluate";
import type { Program } from "../terms/program";
import { PairSum, pairSumOf } from "./pair-sum";
import { RadialBounds, isMonotone } from "./radial-bounds";
import { type Scene, type Sources, pointEvaluator, selectSources } from "./scene";
import { valuesAt } from "./sums";

/** Points that share the tree's weights, and the latest events before them, which are summed in full. */
const POINTS_PER_BLOCK = 600;
const RECENT_EVENTS = 100;
const LEAF_SIZE = 48;

/** Decides on which side of a level the sum over old events lies, opening the tree only as far as that takes. */
class OldEvents {
  private readonly tree: KdTree<Box>;
  private readonly bounds: readonly RadialBounds[];
  private readonly sorted: Sources;
  private readonly pairSum: PairSum;
  private readonly queue = new FlatQueue<number>();
  private readonly lows: Float64Array;
  private readonly highs: Float64Array;
  private readonly exact = new Float64Array(1);
  private count = 0;

  constructor(program: Program, scene: Scene) {
    this.tree = treeOfPlaces(scene.events.x, scene.events.y, LEAF_SIZE);
    this.bounds = program.triggeredTerms.map((term) => new RadialBounds(scene, term, this.tree));
    this.sorted = selectSources(scene.sources, this.tree.order);
    this.pairSum = new PairSum(program.summand);
    [this.lows, this.highs] = [0, 1].map(() => new Float64Array(this.tree.nodes.length));
  }

  weigh(count: number, start: number, end: number): void {
    this.count = count;
    for (const bounds of this.bounds) bounds.weigh(count, start, end);
  }

  private enqueue(node: number, x: number, y: number): void {
    const { x0, y0, x1, y1 } = this.tree.nodes[node];
    const nearest2 = Math.max(0, x0 - x, x - x1) ** 2 + Math.max(0, y0 - y, y - y1) ** 2;
    const farthest2 = Math.max(x - x0, x1 - x) ** 2 + Math.max(y - y0, y1 - y) ** 2;
    let [low, high] = [0, 0];
    for (const bounds of this.bounds) {
      low += bounds.low(node, farthest2);
      high += bounds.high(node, nearest2);
    }
    this.lows[node] = low;
    this.highs[node] = high;
    if (high > 0) this.queue.push(node, low - high);
  }

  private queued(bounds: Float64Array): number {
    let sum = 0;
    for (let k = 0; k < this.queue.length; k++) sum += bounds[this.queue.ids[k]];
    return sum;
  }

  exceed(level: number, { x, y }: Points, inputs: readonly Values[], row: number): boolean {
    const { queue, tree, exact, lows, highs } = this;
    queue.clear();
    exact[0] = 0;
    this.enqueue(tree.root.id, x[row], y[row]);
    // Bounds are added up afresh, at growing intervals: a running total would lose its digits to the first, huge ones.
    for (let step = 0, check = 0; ; step++) {
      if (step === check || !queue.length) {
        if (exact[0] + this.queued(lows) > level) return true;
        if (exact[0] + this.queued(highs) <= level || !queue.length) return exact[0] > level;
        check = step + 1 + (step >> 2);
      }
      const { from, to, children } = tree.nodes[queue.pop() as number];
      for (const child of children ?? []) this.enqueue(child.id, x[row], y[row]);
      if (children) continue;
      let end = from;
      while (end < to && tree.order[end] < this.count) end++;
      this.pairSum.add(this.sorted, from, end, inputs, row, exact);
    }
  }
}

const oldEventsOf = new WeakMap<Scene, OldEvents>();

/**
 * 1 where λ is above the level, decided from bounds instead of whole sums. Gives nothing unless every triggered term
 * falls with lag and distance.
 */
export function screen(program: Program, scene: Scene, points: Points, levels: Float64Array): Uint8Array | undefined {
  const { additive, triggeredTerms, background, summand } = program;
  if (scene.window.region.space !== "plane") return undefined;
  if (!additive || !triggeredTerms.length || !triggeredTerms.every((term) => isMonotone(scene, term))) return undefined;
  const { sources, events } = scene;
  const base = valuesAt({ setting: scene, sources, points }, background);
  if (!base.every((value) => value >= 0)) return undefined;
  if (base.every((value, row) => value > levels[row])) return new Uint8Array(base.length).fill(1);
  const old = oldEventsOf.get(scene) ?? new OldEvents(program, scene);
  oldEventsOf.set(scene, old);
  const recent = pairSumOf(summand);
  const inputs = recent.pointNodes.map(pointEvaluator(scene, points));
  const order = sortByTime(Uint32Array.from(points.t.keys()), points.t);
  const known = new Float64Array(1);
  const size = { count: order.length, blockSize: POINTS_PER_BLOCK };
  const verdicts = rowsInBlocks(scene.host.team, "Comparing λ with its levels", size, (from, to, block) => {
    const [start, end] = [points.t[order[from]], points.t[order[to - 1]]];
    const oldCount = Math.max(0, countBelow(events.t, start) - RECENT_EVENTS);
    old.weigh(oldCount, start, end);
    order.subarray(from, to).forEach((row, k) => {
      known[0] = base[row];
      if (known[0] <= levels[row])
        recent.add(sources, oldCount, countBelow(events.t, points.t[row]), inputs, row, known);
      block[k] = Number(known[0] > levels[row] || old.exceed(levels[row] - known[0], points, inputs, row));
    });
  });
  const above = new Uint8Array(order.length);
  order.forEach((row, rank) => (above[row] = verdicts[rank]));
  return above;
}
