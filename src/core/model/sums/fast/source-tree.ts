// A tree code (Barnes and Hut 1986, Nature 324, 446) for a sum over earlier events in space and time. A node is replaced
// by its pseudo-sources where its third-order error is a small enough share of the point's whole sum.
import type { Points } from "../../../geometry/types";
import { pick } from "../../../numerics/arrays";
import { pickPoints } from "../../../study/events";
import { asColumn, evaluator } from "../../graph/evaluate";
import { Needs, type Node, needsAny } from "../../graph/node";
import { memoised, nodesUnder } from "../../graph/traverse";
import { LEAST_SUM_OF_SINGLES } from "../../simd/singles";
import { type TriggeredTerm, productOf } from "../../terms/terms";
import { pairSumOf } from "../pair-sum";
import { isMonotone } from "../radial-bounds";
import { type Scene, type Sources, heldColumns, pointEvaluator } from "../scene";
import { valuesAt } from "../sums";
import { type Derivative, type FastSum, mortonOrder, rowsOfSums } from "./fast-sum";
import { InteractionLists } from "./interaction-lists";
import { KernelTables } from "./kernel-tables";
import { type PseudoSources, pseudoSources } from "./pseudo-sources";

/** Of a pass that only finds the size of λ. */
const ROUGH = 1;
const TOO_HIGH = 1.5;
/** A node that is left out errs by its whole size, and always the same way. */
const [LEFT_OUT, MOST_LEFT_OUT] = [0.003, 2e-6];
const SAMPLE = 200;
/** A node below this many times the tolerance, as a share of λ, is summed in single precision. */
const SINGLE = 10_000;

const multiplierSlot = ({ graph }: Node) => graph.leaf({ kind: "slot", name: "multiplier", needs: Needs.source });

/** The tree's rows as sources, with the multiplier among their columns. */
function sourcesOfRows(all: Sources, { rows, multipliers }: PseudoSources, slot: Node): Sources {
  const hasSlot = memoised<boolean>((node, recurse) => node === slot || node.args.some((arg) => recurse(arg)));
  const evaluate = evaluator(rows.length, (node) =>
    node === slot ? multipliers : hasSlot(node) ? undefined : pick(all.column(node), rows),
  );
  return { count: rows.length, revision: 0, column: (node) => asColumn(evaluate(node), rows.length) };
}

/** Everything that decides which nodes are opened is fixed when the tree is made. */
export class SourceTree {
  private readonly body: Node;
  private readonly lists: InteractionLists;
  private readonly known = new WeakMap<Float64Array, { order: Uint32Array; rates: Float64Array }>();

  private constructor(
    private readonly madeFor: Scene,
    private readonly summand: Node,
    private readonly background: Node,
    tables: KernelTables,
    private readonly tree: PseudoSources,
  ) {
    this.body = summand.graph.make("multiply", multiplierSlot(summand), summand);
    this.lists = new InteractionLists(tree, tables);
  }

  /** Gives nothing unless the term is monotone, its lag is the same for all sources, and one mark at most shapes its spread. */
  static of(
    scene: Scene,
    term: TriggeredTerm,
    background: Node,
    derivatives: readonly Derivative[],
  ): SourceTree | undefined {
    const { scale, weight, lag, spread } = term;
    const { sources } = scene;
    const marksOf = (node: Node) => nodesUnder([node]).filter(({ leaf }) => leaf?.kind === "source");
    if (needsAny(lag.density, Needs.source) || marksOf(spread.density).length > 1 || !isMonotone(scene, term))
      return undefined;
    const [shapes = new Float64Array(sources.count)] = heldColumns(sources, spread.density);
    const strength = scale.graph.make("multiply", scale, weight);
    const strengths = sources.column(strength);
    // A source that adds nothing now may still have a say in the gradient.
    const isLost = (derivative: Derivative) =>
      sources.column(derivative(strength)).some((slope, j) => slope !== 0 && strengths[j] === 0);
    if (!strengths.some((value) => value > 0) || (strengths.includes(0) && derivatives.some(isLost))) return undefined;
    const tables = new KernelTables(scene, term, shapes);
    const masses = strengths.map((value, j) => value * tables.norms[j]);
    const marks = derivatives.length
      ? marksOf(scale.graph.product([weight, spread.density]))
          .slice(0, 2)
          .map((mark) => sources.column(mark))
      : [];
    return new SourceTree(
      scene,
      productOf(term),
      background,
      tables,
      pseudoSources(scene.events, masses, shapes, tables.classes, marks),
    );
  }

  /** Returns a function that gives the sums at a point over the rows that were last listed. */
  private adder(scene: Scene, derivatives: readonly Derivative[], points: Points) {
    const sources = sourcesOfRows(scene.sources, this.tree, multiplierSlot(this.body));
    const inputOf = pointEvaluator(scene, points);
    const parts = (["double", "single"] as const).map((precision) => {
      const pairSum = pairSumOf(this.body, derivatives, precision);
      return { pairSum, inputs: pairSum.pointNodes.map(inputOf), runs: this.lists[`${precision}s`] };
    });
    return (row: number, totals: Float64Array) => {
      totals.fill(0);
      for (const { pairSum, inputs, runs } of parts)
        pairSum.addRuns(sources, runs.ends, runs.length, inputs, row, totals);
    };
  }

  /** For a point at which λ is about `rate`. */
  private list({ t, x, y }: Points, row: number, rate: number, tolerance: number, single: number): void {
    this.lists.list(t[row], x[row], y[row], {
      replaced: tolerance * rate,
      leftOut: Math.min(LEFT_OUT * tolerance, MOST_LEFT_OUT) * rate,
      single: rate > LEAST_SUM_OF_SINGLES ? single * tolerance * rate : 0,
    });
  }

  private backgroundAt(points: Points): Float64Array {
    const { madeFor } = this;
    return valuesAt({ setting: madeFor, sources: madeFor.sources, points }, this.background).map(
      (rate) => Math.max(0, rate) || 0,
    );
  }

  /** At the values that the tree was made for. `tolerance` is the share of λ that the bound of one node's error may reach. */
  sum(derivatives: readonly Derivative[], tolerance: number): FastSum {
    return (points) => {
      const add = this.adder(this.madeFor, derivatives, points);
      const background = this.backgroundAt(points);
      return rowsOfSums(this.madeFor.host, mortonOrder(points), derivatives.length + 1, (row, totals) => {
        this.lists.listNear(points.t[row], points.x[row], points.y[row]);
        add(row, totals);
        // A guess at λ that proves too high has let too much error in.
        for (let guess = Infinity; guess > TOO_HIGH * (background[row] + totals[0]);) {
          guess = background[row] + totals[0];
          this.list(points, row, guess, tolerance, SINGLE);
          add(row, totals);
        }
      });
    };
  }

  /** At any values, and always with the same nodes for the same points: a smooth function, as an optimiser needs. */
  frozenSum(scene: Scene, derivatives: readonly Derivative[], tolerance: number): FastSum {
    const survey = (points: Points) => {
      const background = this.backgroundAt(points);
      return {
        order: mortonOrder(points),
        rates: this.sum([], ROUGH)(points).map((sum, row) => sum + background[row]),
      };
    };
    return (points) => {
      const { order, rates } = this.known.get(points.t) ?? survey(points);
      if (!scene.host.team.busy) this.known.set(points.t, { order, rates });
      const add = this.adder(scene, derivatives, points);
      return rowsOfSums(scene.host, order, derivatives.length + 1, (row, totals) => {
        // The rounding of singles is not smooth.
        this.list(points, row, rates[row], tolerance, 0);
        add(row, totals);
      });
    };
  }

  /** The largest error among some of the sums, as a share of λ. `sums` has rows of `width`. */
  sampledError(points: Points, sums: Float64Array, width: number): number {
    const { madeFor, summand, background } = this;
    const rows = Array.from({ length: SAMPLE }, (_, k) => Math.floor(((k + 0.5) * points.t.length) / SAMPLE));
    const query = { setting: madeFor, sources: madeFor.sources, points: pickPoints(points, rows) };
    const [exact, rest] = [summand.graph.leaf({ kind: "sum", over: "past", body: summand }), background].map((node) =>
      valuesAt(query, node),
    );
    return Math.max(
      ...rows.map((row, k) => Math.abs(sums[row * width] - exact[k]) / (exact[k] + Math.max(0, rest[k])) || 0),
    );
  }
}
