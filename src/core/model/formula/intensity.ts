import { selectMarks } from "../../catalog/marks";
import { uniformPoints } from "../../geometry/sample";
import { shapeArea } from "../../geometry/shape";
import type { Period, Points, Shape, Window } from "../../geometry/types";
import { rowsInBlocks, teamCached } from "../../host";
import { Random } from "../../numerics/random";
import { countBelow } from "../../numerics/sorted";
import { sum as total } from "../../numerics/statistics";
import { warning } from "../../problem";
import { pick, pickPoints, sortByTime, targetPoints } from "../../study/events";
import type { Events } from "../../study/types";
import { asColumn } from "../graph/evaluate";
import type { Node } from "../graph/node";
import { DirectIntegrals } from "../integrals/direct";
import { type Estimates, type TermIntegrals, addScaled, estimateAt, noEstimates } from "../integrals/term-integrals";
import { type SharedMasses, TriggeredIntegrals, reachOf } from "../integrals/triggered";
import type { Intensity } from "../intensity";
import { searchLeast } from "./extremes";
import { refuseNegative, refuseUndefined, requireCoordinates } from "./faults";
import { freeOffspring } from "./offspring";
import { pairSumOf } from "./pair-sum";
import type { Program } from "./program";
import { type Scene, type Setting, pointEvaluator, sceneOf } from "./scene";
import { screen } from "./screening";
import { type Query, sumRows, valuesAt } from "./sums";
import type { Term } from "./terms";

export interface Score {
  /** At the targets. */
  readonly lambda: Float64Array;
  /** By parameter. */
  readonly lambdaGradients: Float64Array[];
  readonly expected: number;
  readonly expectedGradient: Float64Array;
  /** An estimate of the error of `expected`. */
  readonly error: number;
}

/** Integrals whose relative error may be above this draw a warning. */
const NOTABLE_ERROR = 1e-4;

const PAIRS_WORTH_SCREENING = 2e8;

const targetsOf = new WeakMap<Events, Points>();

/** The intensity that a formula defines. */
export class FormulaIntensity implements Intensity {
  readonly window: Window;
  readonly events: Events;
  readonly dependence: Intensity["dependence"];
  readonly additive: boolean;
  readonly atTargets: () => Float64Array;
  private readonly scene: Scene;
  private readonly targets: Points;
  private readonly sharedMasses: SharedMasses = new Map();
  private readonly integrals = new Map<Term, TermIntegrals>();
  private readonly overWindow: () => Estimates;
  private readonly requireNonNegative: () => void;

  constructor(
    private readonly program: Program,
    setting: Setting & { readonly events: Events },
  ) {
    const { window, events, host } = setting;
    requireCoordinates(program, window);
    [this.window, this.events, this.dependence, this.additive] = [window, events, program.dependence, program.additive];
    // The same object for every set of parameters, so that fields can keep their values there.
    this.targets = targetsOf.get(events) ?? targetPoints(events);
    targetsOf.set(events, this.targets);
    const others = () => ({ ...this.targets, marks: selectMarks(events.marks, events.targets) });
    this.scene = sceneOf(program.dependence === "others" ? others() : events, setting);
    this.atTargets = teamCached(host.team, () =>
      this.valid(valuesAt(this.targetQuery(), program.lambda), this.targets),
    );
    this.overWindow = teamCached(host.team, () => this.overRegion(program.terms));
    this.requireNonNegative = teamCached(host.team, () => this.searchForNegative());
  }

  private query(points: Points): Query {
    return { setting: this.scene, sources: this.scene.sources, points };
  }

  private targetQuery(): Query {
    return { ...this.query(this.targets), self: this.dependence === "others" ? (row) => row : undefined };
  }

  private valid(lambda: Float64Array, points: Points): Float64Array {
    const bad = lambda.findIndex((value) => !(value >= 0 && value < Infinity));
    if (bad < 0) return lambda;
    const point = pickPoints(points, [bad]);
    if (lambda[bad] < 0) refuseNegative(this.program, this.window, lambda[bad], point);
    return refuseUndefined(this.program, this.scene, this.events, point);
  }

  private searchForNegative(): void {
    const { scene, program } = this;
    const { bound, value, point } = searchLeast(scene, scene.sources, program.lambda, 1, 0);
    if (bound >= 0) return;
    if (value !== Infinity) this.valid(Float64Array.of(value), point);
    // Undecided. What an event takes away, it usually takes at once and on the spot.
    const instant = 1e-9 * (this.window.end - this.window.start);
    const afterEvents = { ...this.targets, t: this.targets.t.map((t) => Math.min(t + instant, this.window.end)) };
    const lambda = valuesAt(this.query(afterEvents), program.lambda);
    this.valid(
      lambda.map((value) => (value < 0 ? value : 0)),
      afterEvents,
    );
  }

  at(points: Points): Float64Array {
    return this.valid(valuesAt(this.query(points), this.program.lambda), points);
  }

  private above(points: Points, levels: Float64Array, plainly: () => Float64Array): Uint8Array {
    const screened = points.t.length * this.scene.sources.count > PAIRS_WORTH_SCREENING;
    if (screened) this.requireNonNegative();
    return (
      (screened && screen(this.program, this.scene, points, levels)) ||
      Uint8Array.from(plainly(), (value, i) => Number(value > levels[i]))
    );
  }

  exceeds(points: Points, levels: Float64Array): Uint8Array {
    return this.above(points, levels, () => this.at(points));
  }

  exceedsAtTargets(levels: Float64Array): Uint8Array {
    return this.above(this.targets, levels, this.atTargets);
  }

  private integralsOf(term: Term): TermIntegrals {
    const { scene } = this;
    const integrals =
      this.integrals.get(term) ??
      (term.kind === "direct"
        ? new DirectIntegrals(scene, term)
        : new TriggeredIntegrals(scene, term, reachOf(scene), this.sharedMasses));
    this.integrals.set(term, integrals);
    return integrals;
  }

  private summed(terms: readonly Term[], count: number, integral: (term: TermIntegrals) => Estimates): Estimates {
    const sums = noEstimates(count);
    for (const term of terms) {
      const part = integral(this.integralsOf(term));
      for (let i = 0; i < count; i++) addScaled(sums, i, 1, estimateAt(part, i));
    }
    return sums;
  }

  private overRegion(terms: readonly Term[]): Estimates {
    return this.summed(terms, 1, (term) => term.over([this.window.region.shape], this.window));
  }

  /** Refuses integrals of a λ that is no rate, and warns of inaccurate ones. */
  private vetted({ values, errors }: Estimates, discrepancy = 0): Float64Array {
    this.requireNonNegative();
    if (!values.every(Number.isFinite)) refuseUndefined(this.program, this.scene, this.events, this.undefinedPoint());
    const floor = (1e-4 * total(values)) / values.length;
    const negative = values.find((value, i) => value < -(100 * errors[i] + 1e-3 * Math.abs(floor)));
    if (negative !== undefined) refuseNegative(this.program, this.window, negative);
    const worst = errors.reduce(
      (most, error, i) => Math.max(most, error && error / Math.max(values[i], floor)),
      discrepancy,
    );
    if (worst > NOTABLE_ERROR) {
      const message =
        `An integral of λ may be off by up to ${Number((100 * worst).toPrecision(2))}%, because the formula does not ` +
        "split into factors that can be integrated exactly. Trust no digit beyond that.";
      this.scene.host.warn(warning("integral-inexact", message, { span: this.program.formula.span }));
    }
    return values.map((value) => Math.max(0, value));
  }

  private undefinedPoint(): Points | undefined {
    const points = uniformPoints(this.window, 2000, new Random("undefined"));
    const bad = valuesAt(this.query(points), this.program.lambda).findIndex((value) => !Number.isFinite(value));
    return bad < 0 ? undefined : pickPoints(points, [bad]);
  }

  expected(): number {
    return this.vetted(this.overWindow())[0];
  }

  integrate(shapes: readonly Shape[], period: Period = this.window): Float64Array {
    if (!(period.end > period.start)) return new Float64Array(shapes.length);
    const { terms } = this.program;
    const estimates = this.summed(terms, shapes.length, (term) => term.over(shapes, period));
    // Cells that fill the window must add up to it, which exposes anything that one of the two integrals missed.
    const { region, start, end } = this.window;
    const covered = shapes.reduce((area, shape) => area + shapeArea(shape), 0) / region.area;
    const fills = shapes.length > 1 && Math.abs(covered - 1) < 1e-6 && period.start === start && period.end === end;
    return this.vetted(estimates, fills ? Math.abs(total(estimates.values) / this.overWindow().values[0] - 1) || 0 : 0);
  }

  integrateUpTo(times: Float64Array): Float64Array {
    return this.vetted(this.summed(this.program.terms, times.length, (term) => term.upTo(times)));
  }

  rateAt(times: Float64Array): Float64Array {
    const order = sortByTime(Uint32Array.from(times.keys()), times);
    const ascending = pick(times, order);
    const sorted = this.vetted(this.summed(this.program.terms, times.length, (term) => term.rateAt(ascending)));
    const rates = new Float64Array(times.length);
    order.forEach((index, rank) => (rates[index] = sorted[rank]));
    return rates;
  }

  integrateAlong(axis: "x" | "y", points: Points): Float64Array {
    return this.vetted(this.summed(this.program.terms, points.t.length, (term) => term.along(axis, points)));
  }

  bounds(): { readonly low: number; readonly high: number } {
    this.requireNonNegative();
    const { scene, program } = this;
    const search = (sign: 1 | -1) =>
      teamCached(scene.host.team, () => searchLeast(scene, scene.sources, program.lambda, sign).bound);
    const [low, high] = [search(1), search(-1)];
    return {
      get low() {
        return Math.max(0, low());
      },
      get high() {
        return high();
      },
    };
  }

  /** λ, ∫λ and their exact derivatives: all that a log-likelihood and its gradient need. */
  score(): Score {
    const { program, scene, targets } = this;
    const count = targets.t.length;
    const sums = new Map<Node, Float64Array>();
    for (const sum of program.sums) {
      const { pairSum, outputs } = program.gradientSum(sum);
      const rows = sumRows(this.targetQuery(), sum, pairSum);
      outputs.forEach((output, k) =>
        sums.set(
          output,
          targets.t.map((_, row) => rows[row * outputs.length + k]),
        ),
      );
    }
    const evaluate = pointEvaluator(scene, targets, (node) => sums.get(node));
    const lambda = this.valid(asColumn(evaluate(program.lambda), count), targets);
    this.requireNonNegative();
    const { values, errors } = this.overWindow();
    if (!Number.isFinite(values[0])) refuseUndefined(program, scene, this.events);
    return {
      lambda,
      lambdaGradients: program.derivatives.map((derivative) => asColumn(evaluate(derivative(program.lambda)), count)),
      expected: values[0],
      expectedGradient: Float64Array.from(program.gradientTerms, (terms) => this.overRegion(terms).values[0]),
      error: errors[0],
    };
  }

  backgroundAt(points: Points): Float64Array {
    return valuesAt(this.query(points), this.program.background);
  }

  triggeredAt(points: Points): Float64Array {
    return valuesAt(
      this.query(points),
      this.program.lambda.graph.leaf({ kind: "sum", over: "past", body: this.program.summand }),
    );
  }

  /** For each point, the event that adds most to λ there (−1 if none adds anything), and how much it adds. */
  likeliestParents(points: Points): { parent: Int32Array; contribution: Float64Array } {
    const { scene } = this;
    const pairSum = pairSumOf(this.program.summand);
    const inputs = pairSum.pointNodes.map(pointEvaluator(scene, points));
    const size = { count: points.t.length, width: 2, blockSize: 64 };
    const rows = rowsInBlocks(scene.host.team, "Finding parents", size, (from, to, block) => {
      for (let row = from; row < to; row++) {
        const earlier = countBelow(scene.events.t, points.t[row]);
        pairSum.add(scene.sources, 0, earlier, inputs, row, new Float64Array(1));
        const { contributions } = pairSum;
        let [parent, most] = [-1, 0];
        for (let j = 0; j < earlier; j++) if (contributions[j] > most) [parent, most] = [j, contributions[j]];
        block.set([parent, most], 2 * (row - from));
      }
    });
    return {
      parent: Int32Array.from(points.t, (_, row) => rows[2 * row]),
      contribution: points.t.map((_, row) => rows[2 * row + 1]),
    };
  }

  /**
   * Each event's expected direct offspring: over all time and space; inside the window; or over the window's duration and
   * a disc of its area.
   */
  offspring(reach: "everywhere" | "window" | "span"): Float64Array {
    const { program, scene } = this;
    const free = reach === "everywhere";
    const parts =
      reach === "window"
        ? program.triggeredTerms.map(
            (term) => (this.integralsOf(term) as TriggeredIntegrals).offspringIn(this.window).values,
          )
        : program.termsBeyondWindow.map((term) => freeOffspring(scene, term, { time: free, space: free }));
    return scene.events.t.map((_, source) => parts.reduce((sum, part) => sum + part[source], 0));
  }

  /** The shortcut μT + KN: the background's integral, and the whole mass of each target's kernel. */
  approximateExpected(): number {
    const direct = this.vetted(this.overRegion(this.program.terms.filter((term) => term.kind === "direct")))[0];
    const offspring = this.offspring("everywhere");
    return this.dependence === "past" ? direct + total(pick(offspring, this.events.targets)) : direct;
  }
}
