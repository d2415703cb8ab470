import type { KdTree } from "../../geometry/kd-tree";
import type { Box } from "../../geometry/types";
import { differentiator } from "../graph/derivative";
import { Ranges } from "../graph/interval";
import { Needs, type Node, PER_SOURCE, isFixed, jumps, needsAny, needsOnly } from "../graph/node";
import { inputsOf, nodesUnder, oncePer, substitute, within } from "../graph/traverse";
import type { Program } from "../terms/program";
import { type TriggeredTerm, isRadial, productOf } from "../terms/terms";
import type { Range } from "./block";
import { pairSumOf } from "./pair-sum";
import { type Scene, extentOf, fixedValue, pointEvaluator } from "./scene";

const extremesOf = oncePer((column: Float64Array): Range => {
  let [low, high] = [Infinity, -Infinity];
  for (let j = 0; j < column.length; j++) {
    low = Math.min(low, column[j]);
    high = Math.max(high, column[j]);
  }
  return [low, high];
});

/** Over all sources, lags and distances; `given` may narrow an input. */
export function rangeOverAll(scene: Scene, node: Node, given?: (input: Node) => Range | undefined): Ranges {
  const inputs = inputsOf([node], within(PER_SOURCE));
  const ranges = new Ranges([node], inputs);
  inputs.forEach((input, index) => {
    const known = (): Range => {
      if (isFixed(input)) return [fixedValue(scene, input), fixedValue(scene, input)];
      if (needsOnly(input, PER_SOURCE)) return extremesOf(scene.sources.column(input));
      return [needsOnly(input, Needs.dt | Needs.r2) ? 0 : -Infinity, Infinity];
    };
    ranges.set(index, ...(given?.(input) ?? known()));
  });
  ranges.update();
  return ranges;
}

/** Whether λ is a background plus terms that are provably never negative. */
export const sumsOnlyAdd = (scene: Scene, { additive, triggeredTerms }: Program) =>
  additive && triggeredTerms.every((term) => rangeOverAll(scene, productOf(term)).low() >= 0);

/** Whether a term provably adds to λ, and adds less at longer lags and distances. */
export function isMonotone(scene: Scene, { scale, weight, lag, spread }: TriggeredTerm): boolean {
  const { graph } = scale;
  const falls = (node: Node, by: "dt" | "r2") =>
    !nodesUnder([node], within(PER_SOURCE)).some((part) => jumps(part) && !needsOnly(part, PER_SOURCE)) &&
    rangeOverAll(scene, node).low() >= 0 &&
    rangeOverAll(scene, differentiator(graph.variable(by))(node)).high() <= 0;
  const separable =
    isFixed(scale) && isRadial(spread) && !needsAny(spread.density, Needs.step) && !needsAny(lag.density, Needs.t);
  return (
    separable &&
    rangeOverAll(scene, graph.product([scale, weight])).low() >= 0 &&
    falls(lag.density, "dt") &&
    falls(spread.density, "r2")
  );
}

const RADII_PER_OCTAVE = 6;
/** Of the squared distance, down from the greatest. */
const OCTAVES = 34;
const RADII = RADII_PER_OCTAVE * OCTAVES + 3;

/**
 * Bounds what each node of a tree adds through one monotone term. A source's spread is its value at a reference distance
 * times a shape; each node holds the least and greatest shape of its sources at a geometric sequence of distances.
 */
export class RadialBounds {
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  private readonly references: Float64Array;
  /** The squared distance of radius 1. Radius 0 is at 0, and the last at infinity. */
  private readonly lowest: number;
  private early: Float64Array = new Float64Array();
  private late: Float64Array = new Float64Array();

  constructor(
    private readonly scene: Scene,
    private readonly term: TriggeredTerm,
    private readonly tree: KdTree<Box>,
  ) {
    const { graph } = term.scale;
    const extent2 = extentOf(scene) ** 2;
    const spread = substitute(term.spread.density, (node) =>
      node === graph.variable("r2") ? graph.variable("x") : undefined,
    );
    const spreadAt = (r2: number) => this.contributions(spread, r2, scene.sources.count);
    this.lowest = (4 * extent2) / 2 ** OCTAVES;
    this.references = spreadAt(1e-3 * extent2)
      .slice(0, scene.sources.count)
      .map((value) => (value > 1e-30 ? value : 1));
    this.least = new Float64Array(RADII * tree.nodes.length);
    this.most = new Float64Array(RADII * tree.nodes.length);
    for (let radius = 0; radius < RADII - 1; radius++)
      this.boundAtRadius(radius, spreadAt(radius && this.lowest * 2 ** ((radius - 1) / RADII_PER_OCTAVE)));
  }

  /** By source, a node's values where t and x are both `value`. */
  private contributions(node: Node, value: number, count: number): Float64Array {
    const pairSum = pairSumOf(node);
    const at = Float64Array.of(value);
    const inputs = pairSum.pointNodes.map(pointEvaluator(this.scene, { t: at, x: at, y: at }));
    pairSum.add(this.scene.sources, 0, count, inputs, 0, new Float64Array(1));
    return pairSum.contributions;
  }

  private boundAtRadius(radius: number, spreads: Float64Array): void {
    const { tree, references } = this;
    const least = new Float64Array(tree.nodes.length).fill(Infinity);
    const most = new Float64Array(tree.nodes.length);
    for (let source = 0; source < references.length; source++) {
      const leaf = tree.leaves[source];
      const shape = spreads[source] / references[source];
      if (shape < least[leaf]) least[leaf] = shape;
      if (shape > most[leaf]) most[leaf] = shape;
    }
    tree.nodes.forEach(({ children }, node) => {
      for (const { id: child } of children ?? []) {
        least[node] = Math.min(least[node], least[child]);
        most[node] = Math.max(most[node], most[child]);
      }
      this.least[node * RADII + radius] = least[node] < Infinity ? least[node] : 0;
      this.most[node * RADII + radius] = most[node];
    });
  }

  /** Weighs the first `count` sources for points between two times. */
  weigh(count: number, start: number, end: number): void {
    const { scale, weight, lag } = this.term;
    const strength = scale.graph.product([scale, weight, lag.density]);
    [this.early, this.late] = [start, end].map((t) => {
      const values = this.contributions(strength, t, count);
      for (let source = 0; source < count; source++) values[source] *= this.references[source];
      return this.tree.totals(values, count);
    });
  }

  private radiusBelow(r2: number): number {
    return r2 < this.lowest ? 0 : Math.min(RADII - 2, 1 + Math.floor(RADII_PER_OCTAVE * Math.log2(r2 / this.lowest)));
  }

  low(node: number, farthest2: number): number {
    return this.late[node] * this.least[node * RADII + this.radiusBelow(farthest2) + 1];
  }

  high(node: number, nearest2: number): number {
    return this.early[node] && this.early[node] * this.most[node * RADII + this.radiusBelow(nearest2)];
  }
}
