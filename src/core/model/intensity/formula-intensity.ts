import { shapeArea } from "../../geometry/shape";
import type { Heights, Period, Points, Shape, Window } from "../../geometry/types";
import { teamCached } from "../../host";
import { pick } from "../../numerics/arrays";
import { countBelow } from "../../numerics/sorted";
import { sum as total } from "../../numerics/statistics";
import { markedEvents, sortByTime, targetPoints } from "../../study/events";
import type { Events } from "../../study/types";
import { asColumn } from "../graph/evaluate";
import type { Node } from "../graph/node";
import {
  type Estimates,
  type LatestIntegrals,
  SharedIntegrals,
  type TermIntegrals,
  addScaled,
  estimateAt,
  noEstimates,
} from "../integrals/integrand/estimates";
import { integralsOf, offspringInWindow } from "../integrals/term-integrals";
import { searchLeast } from "../sums/extremes";
import { Summation } from "../sums/fast/summation";
import { gradientSumOf } from "../sums/pair-sum";
import { type Parents, likeliestParents } from "../sums/parents";
import { type Bindings, type Scene, pointEvaluator, sceneOf } from "../sums/scene";
import { screen } from "../sums/screening";
import { type Query, directSums, sumValues, valuesAt } from "../sums/sums";
import type { Program } from "../terms/program";
import type { Term } from "../terms/terms";
import { IntensityChecks } from "./checks";
import { requireCoordinates, requireForecasts } from "./faults";
import type { Intensity } from "./intensity";
import { offspringBeyondWindow } from "./offspring";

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

/** Its set-up is dear the first time, and each thread repeats it; but not in simulations, nor for levels of 0. */
const PAIRS_WORTH_SCREENING = { cheap: 1e7, dear: 1e8 };

const targetsOf = new WeakMap<Events, Points>();

/** What a fit carries from one intensity to the next. */
export interface Carried {
  readonly summation?: Summation;
  /** One whose `past` terms are the same, so that its sums and their integrals serve again. */
  readonly sameTriggering?: FormulaIntensity;
  /** Those of intensities whose `past` terms read the same fields. */
  readonly latest?: LatestIntegrals;
}

/** The intensity that a formula defines. */
export class FormulaIntensity implements Intensity {
  readonly window: Window;
  readonly events: Events;
  readonly dependence: Intensity["dependence"];
  readonly additive: boolean;
  readonly atTargets: () => Float64Array;
  readonly summedAtTargets: () => Float64Array;
  readonly checks: IntensityChecks;
  private readonly scene: Scene;
  private readonly targets: Points;
  private readonly summation: Summation;
  private readonly shared: SharedIntegrals;
  private readonly integrals = new Map<Term, TermIntegrals>();
  private readonly triggering: {
    readonly shared: SharedIntegrals;
    /** At the targets. */
    readonly sums: () => Map<Node, Float64Array>;
    readonly sumsWithDerivatives: () => Map<Node, Float64Array>;
  };
  private readonly overWindow: () => Estimates;

  private beyondWindow?: ReturnType<typeof offspringBeyondWindow>;

  constructor(
    private readonly program: Program,
    setting: Bindings & Carried & { readonly events: Events },
  ) {
    const { window, events, host } = setting;
    requireCoordinates(program, window);
    requireForecasts(program, setting);
    [this.window, this.events, this.dependence, this.additive] = [window, events, program.dependence, program.additive];
    // The same object for every set of parameters, so that fields can keep their values there.
    this.targets = targetsOf.get(events) ?? targetPoints(events);
    targetsOf.set(events, this.targets);
    const others = () => markedEvents(events, events.inWindow);
    this.scene = sceneOf(program.dependence === "others" ? others() : events, setting);
    this.summation = setting.summation ?? new Summation(host.exact ? "exact" : setting.coarse ? "single" : "fast");
    this.shared = new SharedIntegrals(host.team, setting.latest);
    this.triggering = setting.sameTriggering?.triggering ?? {
      shared: this.shared,
      sums: teamCached(host.team, () => new Map(program.sums.map((sum) => [sum, sumValues(this.targetQuery(), sum)]))),
      sumsWithDerivatives: teamCached(host.team, () => this.sumsWithDerivatives()),
    };
    this.atTargets = this.summedAtTargets = teamCached(host.team, () => {
      const sums = this.triggering.sums();
      const lambda = pointEvaluator(this.scene, this.targets, (node) => sums.get(node))(program.lambda);
      return this.checks.rates(asColumn(lambda, this.targets.t.length), this.targets);
    });
    this.overWindow = teamCached(host.team, () => this.overRegion(program.integratedTerms));
    this.checks = new IntensityChecks(program, this.scene, events);
  }

  private query(points: Points): Query {
    const { scene, program, summation } = this;
    return {
      setting: scene,
      sources: scene.sources,
      points,
      fast: (sum) => summation.sums(scene, program, sum, [], points)?.[0],
    };
  }

  private targetQuery(): Query {
    const { targets, inWindow } = this.events;
    const self = (row: number) => (inWindow ? countBelow(inWindow, targets[row]) : row);
    return { ...this.query(this.targets), self: this.dependence === "others" ? self : undefined };
  }

  at(points: Points): Float64Array {
    return this.checks.rates(valuesAt(this.query(points), this.program.lambda), points);
  }

  private above(points: Points, levels: Float64Array, plainly: () => Float64Array): Uint8Array {
    const { sources, coarse } = this.scene;
    const screened =
      points.t.length * sources.count > PAIRS_WORTH_SCREENING[coarse || !levels.some(Boolean) ? "cheap" : "dear"];
    if (screened) this.checks.requireNonNegative();
    return (
      (screened && screen(this.program, this.scene, points, levels)) ||
      Uint8Array.from(plainly(), (value, i) => Number(value > levels[i]))
    );
  }

  exceeds(points: Points, levels: Float64Array): Uint8Array {
    return this.above(points, levels, () => this.at(points));
  }

  exceedsAtTargets(levels: Float64Array): Uint8Array {
    return this.above(this.targets, levels, this.summedAtTargets);
  }

  private integralsOf(term: Term): TermIntegrals {
    const shared = term.kind === "triggered" ? this.triggering.shared : this.shared;
    const integrals = this.integrals.get(term) ?? integralsOf(this.scene, term, shared);
    this.integrals.set(term, integrals);
    return integrals;
  }

  private summed(
    terms: readonly Term[],
    count: number,
    integral: (term: TermIntegrals) => Estimates,
    between?: Heights,
  ): Estimates {
    const sums = noEstimates(count);
    for (const term of terms) {
      const part = integral(between ? integralsOf(this.scene, term, this.shared, between) : this.integralsOf(term));
      for (let i = 0; i < count; i++) addScaled(sums, i, 1, estimateAt(part, i));
    }
    return sums;
  }

  private overRegion(terms: readonly Term[]): Estimates {
    return this.summed(terms, 1, (term) => term.over([this.window.region.shape], this.window));
  }

  expected(): number {
    return this.checks.integrals(this.overWindow())[0];
  }

  integrate(shapes: readonly Shape[], period: Period = this.window, between?: Heights): Float64Array {
    if (!(period.end > period.start)) return new Float64Array(shapes.length);
    const terms = this.program.integratedTerms;
    const estimates = this.summed(terms, shapes.length, (term) => term.over(shapes, period), between);
    // Cells that fill the window must add up to it, which exposes anything that one of the two integrals missed.
    const { region, start, end } = this.window;
    const covered = shapes.reduce((area, shape) => area + shapeArea(shape), 0) / region.area;
    const fills =
      !between &&
      !this.scene.coarse &&
      shapes.length > 1 &&
      Math.abs(covered - 1) < 1e-6 &&
      period.start === start &&
      period.end === end;
    return this.checks.integrals(
      estimates,
      () => this.overWindow().values[0],
      fills ? Math.abs(total(estimates.values) / this.overWindow().values[0] - 1) || 0 : 0,
    );
  }

  compensator(times: Float64Array): Float64Array {
    return this.checks.integrals(
      this.summed(this.program.integratedTerms, times.length, (term) => term.compensator(times)),
      () => this.overWindow().values[0],
    );
  }

  groundIntensity(times: Float64Array): Float64Array {
    const order = sortByTime(Uint32Array.from(times.keys()), times);
    const ascending = pick(times, order);
    const sorted = this.checks.integrals(
      this.summed(this.program.integratedTerms, times.length, (term) => term.groundIntensity(ascending)),
    );
    const rates = new Float64Array(times.length);
    order.forEach((index, rank) => (rates[index] = sorted[rank]));
    return rates;
  }

  integrateUpTo(times: Float64Array): Float64Array {
    return this.compensator(times);
  }

  rateAt(times: Float64Array): Float64Array {
    return this.groundIntensity(times);
  }

  integrateAlong(axis: "x" | "y" | "z", points: Points): Float64Array {
    return this.checks.integrals(
      this.summed(this.program.integratedTerms, points.t.length, (term) => term.along(axis, points)),
    );
  }

  bounds(): { readonly low: number; readonly high: number } {
    this.checks.requireNonNegative();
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

  private sumsWithDerivatives(): Map<Node, Float64Array> {
    const { program, scene, targets } = this;
    const sums = new Map<Node, Float64Array>();
    for (const sum of program.sums) {
      const { pairSum, derivatives, outputs } = gradientSumOf(program, sum);
      const columns =
        this.summation.sums(scene, program, sum, derivatives, targets) ?? directSums(this.targetQuery(), sum, pairSum);
      outputs.forEach((output, k) => sums.set(output, columns[k]));
    }
    return sums;
  }

  /** λ, ∫λ and their exact derivatives: all that a log-likelihood and its gradient need. */
  score(): Score {
    const { program, scene, targets } = this;
    const count = targets.t.length;
    const sums = this.triggering.sumsWithDerivatives();
    const evaluate = pointEvaluator(scene, targets, (node) => sums.get(node));
    const lambda = this.checks.rates(asColumn(evaluate(program.lambda), count), targets);
    this.checks.requireNonNegative();
    const { values, errors } = this.overWindow();
    this.checks.requireFinite({ values, errors });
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

  likeliestParents(points: Points): Parents {
    return likeliestParents(this.scene, this.program.summand, points);
  }

  /**
   * Each event's expected direct offspring: over all time and space; inside the window; or over the window's duration and
   * a disc of its area.
   */
  offspring(reach: "everywhere" | "window" | "span"): Float64Array {
    const { program, scene } = this;
    if (reach !== "window") return (this.beyondWindow ??= offspringBeyondWindow(scene, program))(reach);
    const parts = program.triggeredTerms.map((term) => offspringInWindow(scene, term, this.triggering.shared));
    return scene.events.t.map((_, source) => parts.reduce((sum, part) => sum + part[source], 0));
  }

  /** The shortcut μT + KN: the background's integral, and the whole mass of each target's kernel. */
  approximateExpected(): number {
    const direct = this.checks.integrals(
      this.overRegion(this.program.integratedTerms.filter((term) => term.kind === "direct")),
    )[0];
    const offspring = this.offspring("everywhere");
    const { targets, inWindow = targets } = this.events;
    return this.dependence === "past" ? direct + total(pick(offspring, inWindow)) : direct;
  }
}
