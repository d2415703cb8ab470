import type { Points } from "../../../geometry/types";
import { addMultiple } from "../../../numerics/arrays";
import type { Node, SumNode } from "../../graph/node";
import { memoised } from "../../graph/traverse";
import type { Program } from "../../terms/program";
import { type Term, type TriggeredTerm, productOf, termsOf } from "../../terms/terms";
import { pairSumOf } from "../pair-sum";
import { isMonotone, sumsOnlyAdd } from "../radial-bounds";
import type { Scene } from "../scene";
import { directSums } from "../sums";
import { sumByExponentials } from "./exponentials";
import type { Derivative, FastSum } from "./fast-sum";
import { sumWithinReach } from "./finite-reach";
import { SourceTree } from "./source-tree";

/** Fewer pairs than these are summed one by one: sooner than by a method that is exact, or one that approximates. */
const [PAIRS_FOR_EXACT, PAIRS_FOR_TREE] = [1e6, 1e9];
/** The tree pays only if each point would meet this many events, and must be made for enough points. */
const [SOURCES_FOR_TREE, POINTS_FOR_TREE] = [20_000, 5000];
/** An optimiser gains by it much sooner, since it makes one coarse tree serve many steps. */
const [PAIRS_FOR_CLIMBING, SOURCES_FOR_CLIMBING] = [3e7, 6000];
/** Of the bound of one node's error, which is far above the errors themselves. */
const [REPORTED, CLIMBING] = [1.5e-5, 3e-3];
/** Of a sample of the sums; the worst of them all is a few times more. */
const SAMPLED_ERROR = 4e-6;

const termsOfSum = memoised((sum) => termsOf(sum));

/** Chooses how the sums over earlier events of one catalog are made. */
export class Summation {
  private readonly trees = new Map<string, SourceTree | undefined>();

  /** Whether a frozen tree has served where the sums that are reported visit every pair. */
  isShortCut = false;
  /** Whether a frozen tree may sum in single precision, whose rounding is not smooth, as it is far from the maximum. */
  isRough = true;

  /**
   * "exact" visits every pair. "frozen" is for an optimiser: the tree code is coarser, and keeps the trees that it first
   * made whatever the parameters become. "single" is "fast" with the pairs in single precision, for six digits.
   */
  constructor(private readonly manner: "exact" | "fast" | "single" | "frozen") {}

  /** Whether any sum so far came from the tree code. */
  get approximates(): boolean {
    return [...this.trees.values()].some(Boolean);
  }

  private byTree(
    scene: Scene,
    program: Program,
    term: TriggeredTerm,
    derivatives: readonly Derivative[],
  ): FastSum | undefined {
    const key = [productOf(term).id, derivatives.length].join();
    if (!this.trees.has(key)) {
      // An error is small beside λ only if nothing is taken away from the sum, or made of it.
      const adds = sumsOnlyAdd(scene, program);
      this.trees.set(key, adds ? SourceTree.of(scene, term, shareOfBackground(program, term), derivatives) : undefined);
    }
    const tree = this.trees.get(key);
    if (!tree) return undefined;
    if (this.manner === "frozen")
      return tree.frozenSum(scene, derivatives, CLIMBING, this.isRough ? "single" : "double");
    return (points) => {
      // A tolerance of 0 opens every node.
      for (const tolerance of [REPORTED, REPORTED / 10, REPORTED / 1000]) {
        const sums = tree.sum(derivatives, tolerance)(points);
        if (tree.sampledError(points, sums[0]) <= SAMPLED_ERROR) return sums;
      }
      return tree.sum(derivatives, 0)(points);
    };
  }

  /** The sum and its derivatives at each point; nothing where visiting every pair is the best way. */
  sums(
    scene: Scene,
    program: Program,
    sum: SumNode,
    derivatives: readonly Derivative[],
    points: Points,
  ): Float64Array[] | undefined {
    const pairs = points.t.length * scene.sources.count;
    if (this.manner === "exact" || sum.leaf.over !== "past" || pairs < PAIRS_FOR_EXACT || points.t.length < 100)
      return undefined;
    const isLarge =
      pairs > PAIRS_FOR_TREE && scene.sources.count > SOURCES_FOR_TREE && points.t.length > POINTS_FOR_TREE;
    const climbs = this.manner === "frozen" && pairs > PAIRS_FOR_CLIMBING && scene.sources.count > SOURCES_FOR_CLIMBING;
    const isPlanar = scene.window.region.space === "plane";
    const terms = termsOfSum(sum);
    const parts: FastSum[] = [];
    for (const term of terms) {
      if (term.kind !== "triggered") break;
      const part =
        sumByExponentials(scene, term, derivatives) ??
        (isPlanar ? sumWithinReach(scene, term, derivatives) : undefined) ??
        (isPlanar && (isLarge || climbs) ? this.byTree(scene, program, term, derivatives) : undefined);
      if (!part) break;
      parts.push(part);
    }
    this.isShortCut ||= !isLarge && this.approximates;
    if (parts.length < terms.length) {
      // Rounding could take a pair across a jump, or swamp a difference.
      const isBenign = (term: Term) => term.kind === "triggered" && isMonotone(scene, term);
      if (this.manner !== "single" || !terms.every(isBenign)) return undefined;
      return directSums(
        { setting: scene, sources: scene.sources, points },
        sum,
        pairSumOf(sum.leaf.body, derivatives, "single"),
      );
    }
    const [first, ...others] = parts.map((part) => part(points));
    for (const columns of others) columns.forEach((column, k) => addMultiple(first[k], 1, column));
    return first;
  }
}

/** The background, if the term goes into λ as it is; else nothing is known of the rest of λ on the term's scale. */
function shareOfBackground(program: Program, term: TriggeredTerm): Node {
  return program.triggeredTerms.some((own) => productOf(own) === productOf(term))
    ? program.background
    : term.scale.graph.zero;
}
