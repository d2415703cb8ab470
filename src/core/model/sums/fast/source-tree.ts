// A tree code (Barnes and Hut 1986, Nature 324, 446) for a sum over earlier events in space and time. A node is replaced
// by its pseudo-sources where its third-order error is a small enough share of the point's whole sum.
import type { Points } from "../../../geometry/types";
import { indicesWhere, pick } from "../../../numerics/arrays";
import { pickPoints } from "../../../study/events";
import { asColumn, evaluator } from "../../graph/evaluate";
import { Needs, type Node, needsAny } from "../../graph/node";
import { memoised, nodesUnder } from "../../graph/traverse";
import type { Precision } from "../../simd/lanes";
import { type TriggeredTerm, productOf } from "../../terms/terms";
import { pairSumOf } from "../pair-sum";
import { isMonotone } from "../radial-bounds";
import { type Scene, type Sources, heldColumns, pointEvaluator } from "../scene";
import { valuesAt } from "../sums";
import { EPOCH_SIZE, type Epoch, epochsOf, forEachEpoch } from "./epochs";
import { type Derivative, type FastSum, mortonOrder, sharedSums } from "./fast-sum";
import { type Allowances, InteractionLists } from "./interaction-lists";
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
  const once = (wanted: Node) => {
    const evaluate = evaluator(rows.length, (node) =>
      node === slot ? multipliers : hasSlot(node) ? undefined : pick(all.column(node), rows),
    );
    return asColumn(evaluate(wanted), rows.length);
  };
  return { count: rows.length, revision: 0, once, column: memoised(once) };
}

const allowancesOf = (tolerance: number, single: number): Allowances => ({
  replaced: tolerance,
  leftOut: Math.min(LEFT_OUT * tolerance, MOST_LEFT_OUT),
  single: single * tolerance,
});

/** A point whose sums are wanted, and a guess at λ there. */
interface Target {
  readonly row: number;
  readonly totals: Float64Array;
  rate: number;
}

/** Lists a target's rows in the tree of an epoch, unless it says that there are none. */
type Lister = (target: Target, root: number, epoch: Epoch) => boolean;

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
    private readonly epochs: readonly Epoch[],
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
    epochSize = EPOCH_SIZE,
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
    const indices = indicesWhere(masses.length, (j) => masses[j] > 0);
    const ofActive = (column: Float64Array) => pick(column, indices);
    const points = {
      ...pickPoints(scene.events, indices),
      indices,
      masses: ofActive(masses),
      classes: ofActive(tables.classes),
      marks: [shapes, ...marks].map(ofActive),
    };
    const epochs = epochsOf(points.t, epochSize);
    return new SourceTree(scene, productOf(term), background, tables, epochs, pseudoSources(points, epochs));
  }

  /** Returns a function that writes the sums of some targets, an epoch at a time. */
  private summer(scene: Scene, derivatives: readonly Derivative[], points: Points) {
    const { lists, tree } = this;
    const sources = sourcesOfRows(scene.sources, tree, multiplierSlot(this.body));
    const inputOf = pointEvaluator(scene, points);
    const parts = (["double", "single"] as const).map((precision) => {
      const pairSum = pairSumOf(this.body, derivatives, precision === "double" ? "tabled" : precision);
      return { pairSum, inputs: pairSum.pointNodes.map(inputOf), runs: lists[`${precision}s`] };
    });
    return (targets: readonly Target[], list: Lister) => {
      for (const { totals } of targets) totals.fill(0);
      const timeOf = ({ row }: Target) => points.t[row];
      forEachEpoch(this.epochs, targets, timeOf, (epoch, served) => {
        const root = tree.roots.get(epoch) as number;
        for (const target of served) {
          if (!list(target, root, epoch)) continue;
          for (const { pairSum, inputs, runs } of parts)
            pairSum.addRuns(sources, runs.ends, runs.length, inputs, target.row, target.totals);
        }
      });
    };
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
      const write = this.summer(this.madeFor, derivatives, points);
      const background = this.backgroundAt(points);
      const { t, x, y } = points;
      const allowances = allowancesOf(tolerance, SINGLE);
      const rateOf = ({ row, totals }: Target) => background[row] + totals[0];
      const near: Lister = ({ row }, root, { recentUntil }) =>
        t[row] <= recentUntil && (this.lists.listNear(root, t[row], x[row], y[row]), true);
      // The later epochs come first, and λ is at least what they gave.
      const all: Lister = (target, root) => {
        const { row, rate } = target;
        this.lists.list(root, t[row], x[row], y[row], Math.max(rate, rateOf(target)), allowances);
        return true;
      };
      return sharedSums(this.madeFor.host, mortonOrder(points), derivatives.length + 1, (rows, totals) => {
        let targets = Array.from(rows, (row, k): Target => ({ row, totals: totals[k], rate: NaN }));
        write(targets, near);
        while (targets.length) {
          for (const target of targets) target.rate = rateOf(target);
          write(targets, all);
          // A guess at λ that proves too high has let too much error in.
          targets = targets.filter((target) => target.rate > TOO_HIGH * rateOf(target));
        }
      });
    };
  }

  /** At any values, and always with the same nodes for the same points: a smooth function, as an optimiser needs. */
  frozenSum(
    scene: Scene,
    derivatives: readonly Derivative[],
    tolerance: number,
    precision: Precision = "double",
  ): FastSum {
    const survey = (points: Points) => {
      const background = this.backgroundAt(points);
      return {
        order: mortonOrder(points),
        rates: this.sum([], ROUGH)(points)[0].map((sum, row) => sum + background[row]),
      };
    };
    return (points) => {
      const { order, rates } = this.known.get(points.t) ?? survey(points);
      if (!scene.host.team.busy) this.known.set(points.t, { order, rates });
      const write = this.summer(scene, derivatives, points);
      const allowances = allowancesOf(tolerance, precision === "single" ? SINGLE : 0);
      const all: Lister = ({ row, rate }, root) => {
        this.lists.list(root, points.t[row], points.x[row], points.y[row], rate, allowances);
        return true;
      };
      return sharedSums(scene.host, order, derivatives.length + 1, (rows, totals) =>
        write(
          Array.from(rows, (row, k) => ({ row, totals: totals[k], rate: rates[row] })),
          all,
        ),
      );
    };
  }

  /** The largest error among some of the sums, as a share of λ. */
  sampledError(points: Points, sums: Float64Array): number {
    const { madeFor, summand, background } = this;
    const rows = Array.from({ length: SAMPLE }, (_, k) => Math.floor(((k + 0.5) * points.t.length) / SAMPLE));
    const query = { setting: madeFor, sources: madeFor.sources, points: pickPoints(points, rows) };
    const [exact, rest] = [summand.graph.leaf({ kind: "sum", over: "past", body: summand }), background].map((node) =>
      valuesAt(query, node),
    );
    return Math.max(...rows.map((row, k) => Math.abs(sums[row] - exact[k]) / (exact[k] + Math.max(0, rest[k])) || 0));
  }
}
