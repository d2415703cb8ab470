import { DampedBfgs } from "../../numerics/optimiser/bfgs";
import { type ConfirmedMaximum, confirmMaximum } from "../../numerics/optimiser/confirm";
import { type Divergence, testDivergence } from "../../numerics/optimiser/divergence";
import { TOLERANCE, bestOfStarts, maximise } from "../../numerics/optimiser/maximise";
import type { Evaluation, Objective, Unknown } from "../../numerics/optimiser/objective";
import { NEGLIGIBLE_GAIN } from "../../numerics/optimiser/quasi-newton";
import { Needs, needsAny } from "../graph/node";
import { LatestIntegrals } from "../integrals/integrand/estimates";
import { type CompiledModel, declaredValues } from "../intensity/compiled-model";
import { type Declustering, PASSING, decluster, weightsAffectTriggering } from "../intensity/declustering";
import type { FormulaIntensity } from "../intensity/formula-intensity";
import { Summation } from "../sums/fast/summation";
import type { FieldLookup } from "../sums/field";
import { isExponent } from "./dimensional-analysis";
import { evaluateLikelihood, flatLogLikelihood } from "./likelihood";
import { NaturalStarts } from "./starts";
import { unlessRefused } from "./unless-refused";

const MOST_ROUNDS = 100;
/** The rounds have settled when refitting to the new weights gains less than this. */
const SETTLED_GAIN = 3e-5;
/** The same for a tree that is made afresh, which alone moves the maximum by a little. */
const SETTLED_TREE_GAIN = 0.02;
/** A round that is to end within more than this of its maximum does not notice single precision. */
const ROUGH_TOLERANCE = 0.02;
/** A round on the tree code that gains less than this is its last, where the full sums can take over. */
const NEARLY_THERE = 0.5;
/** In nats per event. After such a gain the kernel is no longer the one that its tree was made for. */
const MOVED_FAR = 0.03;
/** In nats per event. A start that is this far below a flat rate was meant for other units. */
const HOPELESS = 5;
/** Beyond this, the rounding of its base swamps a power such as (1 + dt / c)^p. */
const LARGEST_EXPONENT = 1e6;
/** A term that accounts for fewer events than about this may be a chance cluster. */
const FEW_EVENTS = 5;

/** After a round that gained this much, the next will move the weights by far more than the tolerance anyway. */
const weightTolerance = (gain: number) => Math.max(PASSING, 1e-3 * Math.min(1, Math.sqrt(gain)) || 0);

/** Hears of each evaluation of the likelihood. */
export type Observer = (loglik: number, values: Float64Array) => void;

export interface Search {
  readonly maximum: ConfirmedMaximum;
  readonly declustering: Declustering;
  /** False if the rounds of declustering ran out. */
  readonly settled: boolean;
  /** The parameters that run off to infinity. */
  readonly divergent: readonly number[];
  /** Whether it climbed on the tree code's coarse sums, so that its maximum is not one to report. */
  readonly approximates: boolean;
}

/** The search for the maximum of one model's likelihood. */
export class LikelihoodSearch {
  private readonly unknowns: Unknown[];
  private readonly starts: NaturalStarts;
  private readonly declared: Float64Array;
  private readonly tried = new Set<string>();
  private declustering: Declustering;
  private summation: Summation;
  private latest?: LatestIntegrals;
  private last?: {
    values: Float64Array;
    field: FieldLookup;
    summation: Summation;
    intensity?: FormulaIntensity;
    evaluation?: Evaluation;
  };

  constructor(
    private readonly model: CompiledModel,
    private readonly seen: Observer,
  ) {
    this.starts = new NaturalStarts(model);
    this.unknowns = model.definition.parameters.map((p, i) => ({
      ...p,
      jumps: model.program.jumpsWith[i],
      range: this.starts.rangeOf(i),
      limit: isExponent(model.lambda, p.name) ? LARGEST_EXPONENT : undefined,
    }));
    this.declared = declaredValues(model.definition);
    this.declustering = decluster(model, this.declared, { tolerance: weightTolerance(Infinity) });
    this.summation = this.fresh("frozen");
  }

  /** A frozen tree code's nodes are chosen at the next values that are tried, and then kept. */
  private fresh(manner: "frozen" | "fast"): Summation {
    return new Summation(this.model.host.exact ? "exact" : manner);
  }

  private reweigh(values: Float64Array, gain: number): void {
    const intensity = this.last?.values === values && this.last.evaluation ? this.last.intensity : undefined;
    this.declustering = decluster(this.model, values, {
      guess: this.declustering.probabilities,
      tolerance: weightTolerance(gain),
      known: intensity && { intensity, rates: () => intensity.score().lambda },
    });
  }

  private readonly objective: Objective = (values) => this.evaluate(values, this.summation);

  private evaluate(values: Float64Array, summation: Summation): Evaluation | undefined {
    const { model } = this;
    const { field } = this.declustering;
    const last = this.last?.summation === summation ? this.last : undefined;
    if (last?.values === values && last.field === field) return last.evaluation;
    const isReweighed = last?.field !== field && weightsAffectTriggering(model.lambda);
    const sameTriggering = last?.values === values && !isReweighed ? last.intensity : undefined;
    // In a volume, the integrals in the plane depend on more than their own formula.
    if (isReweighed || model.study.window.region.slab) this.latest = undefined;
    const latest = (this.latest ??= new LatestIntegrals(model.host.team));
    // Values that are only passed through draw no warnings.
    const host = { ...model.host, warn: () => undefined };
    const intensity = unlessRefused(() => model.intensity(values, field, { host, summation, sameTriggering, latest }));
    const evaluation = intensity && unlessRefused(() => evaluateLikelihood(intensity));
    this.last = { values, field, summation, intensity, evaluation };
    if (evaluation) this.seen(evaluation.value, values);
    return evaluation;
  }

  /** The study's values, unless they are hopeless and the catalog's own scales do better. */
  private firstStart(): Float64Array {
    const { window, events } = this.model.study;
    const n = events.targets.length;
    const declared = this.objective(this.declared)?.value ?? -Infinity;
    if (declared > flatLogLikelihood(n, window) - HOPELESS * n) return this.declared;
    // A tree that was made for such values is no guide to others.
    if (this.summation.isShortCut) this.summation = this.fresh("fast");
    const start = this.bestStart([[...this.starts.afresh("level"), ...this.starts.afresh("all")]]);
    return start && !(start.value < declared) ? start.point : this.declared;
  }

  /**
   * With a declustered background, works in rounds that refit with the weights held and then reweigh (Zhuang, Ogata
   * and Vere-Jones 2002); likewise with the tree code, whose tree is made afresh for each round. Gives nothing if no
   * start has a finite likelihood.
   */
  run(): Search | undefined {
    const { model, objective, unknowns } = this;
    const bfgs = new DampedBfgs();
    let values = this.firstStart();
    const hasShortCut = this.summation.isShortCut;
    if (this.summation.approximates && values !== this.declared) this.summation = this.fresh("frozen");
    let gain = Infinity;
    let cheaper: Objective | undefined;
    if (hasShortCut) ({ values, gain, cheaper } = this.approach(values, bfgs));
    const { approximates } = this.summation;
    const reweighs = approximates || model.fields.weighted.t.length > 0;
    const [settledGain, finest] = approximates
      ? [SETTLED_TREE_GAIN, SETTLED_TREE_GAIN / 100]
      : [SETTLED_GAIN, TOLERANCE];
    for (let round = 1; ; round++) {
      // There is no use in an exact answer to weights that are about to change, nor in looking elsewhere.
      const tolerance = reweighs ? Math.max(finest, Math.min(1, gain / 1000)) : TOLERANCE;
      const isRough = (this.summation.isRough = approximates && tolerance > ROUGH_TOLERANCE);
      const found = maximise(objective, unknowns, values, { tolerance, bfgs, restarts: !reweighs });
      if (!found) return undefined;
      gain = found.gain + found.remainingGain;
      values = found.iterate.point;
      const settled = !reweighs || (gain < settledGain && round > 1 && !isRough) || found.ending !== "converged";
      if (settled || round === MOST_ROUNDS) {
        this.summation.isRough = false;
        const restarted = reweighs ? maximise(objective, unknowns, values, { tolerance, bfgs }) : undefined;
        const maximum = this.highest(
          confirmMaximum(objective, unknowns, restarted ?? found, {
            cheaper,
            // The rounds may leave this much to gain anyway.
            leastGain: approximates ? finest : reweighs ? settledGain : 0,
          }),
        );
        const moved = reweighs && maximum.value > found.iterate.value + NEGLIGIBLE_GAIN;
        const { divergent, higher }: Divergence = moved
          ? { divergent: [], higher: maximum.point }
          : testDivergence(objective, unknowns, this.declared, maximum);
        if (!higher || round === MOST_ROUNDS) {
          return { maximum, declustering: this.declustering, settled: settled && !higher, divergent, approximates };
        }
        [values, gain] = [higher, Infinity];
      }
      this.reweigh(values, gain);
      if (approximates) this.summation = this.fresh("frozen");
    }
  }

  /**
   * For a catalog small enough to sum in full: climbs most of the way on the tree code, and then gives it up. The
   * objective on the last tree is `cheaper`, and has nearly the same Hessian.
   */
  private approach(start: Float64Array, bfgs: DampedBfgs) {
    let [values, gain] = [start, Infinity];
    for (let round = 0; round < MOST_ROUNDS && gain > NEARLY_THERE; round++) {
      if (round > 0 && gain > MOVED_FAR * this.model.study.events.targets.length) this.summation = this.fresh("frozen");
      const tolerance = Math.min(1, gain / 1000);
      const found = maximise(this.objective, this.unknowns, values, { tolerance, bfgs, restarts: false });
      if (found?.ending !== "converged") break;
      [values, gain] = [found.iterate.point, found.gain + found.remainingGain];
      this.reweigh(values, gain);
    }
    const tree = gain > NEARLY_THERE ? this.fresh("frozen") : this.summation;
    tree.isRough = false;
    this.summation = this.fresh("fast");
    return { values, gain, cheaper: (at: Float64Array) => this.evaluate(at, tree) };
  }

  /** Before accepting a maximum at which a term has vanished, or hardly matters, tries the catalog's own scales. */
  private highest(maximum: ConfirmedMaximum): ConfirmedMaximum {
    const { model, objective, unknowns, starts } = this;
    const { point, ending, statuses, information } = maximum;
    const lacksEstimate = (i: number) => statuses[i] !== "estimated" && statuses[i] !== "searched";
    // A term with no other parameter has no other shape to try.
    const hasShape = (i: number) => needsAny(model.program.derivatives[i](model.program.lambda), Needs.parameter);
    const isWeak = (i: number) =>
      statuses[i] === "estimated" && unknowns[i].low >= 0 && information[i] * point[i] ** 2 < FEW_EVENTS && hasShape(i);
    const isDoubtful = (i: number) => lacksEstimate(i) || isWeak(i);
    const doubtful = [...point.keys()].filter((i) => starts.sets(i) && isDoubtful(i));
    if (doubtful.length === 0 && ending === "converged") return maximum;

    const residuals = () =>
      model
        .intensity(point, this.declustering.field)
        .atTargets()
        .map((rate) => 1 / rate);
    const partlyReset =
      doubtful.length > 0 ? starts.around(point, (i) => isDoubtful(i) || statuses[i] === "searched", residuals) : [];
    const start = this.bestStart([partlyReset, starts.afresh("all")]);
    const isHigher = ({ value }: { value: number }) => value > maximum.value + NEGLIGIBLE_GAIN;
    const found = start && isHigher(start) ? maximise(objective, unknowns, start.point) : undefined;
    const rival = found && confirmMaximum(objective, unknowns, found);
    if (!rival || !isHigher(rival)) return maximum;
    // Where events coincide the likelihood is unbounded, and a regular local maximum is the estimate.
    const regular = ending === "converged" && ![...point.keys()].some(lacksEstimate);
    return regular && rival.ending === "stalled" ? maximum : this.highest(rival);
  }

  private bestStart(groups: readonly Float64Array[][]) {
    const isNew = (start: Float64Array) => !this.tried.has(start.join()) && this.tried.add(start.join());
    return bestOfStarts(
      this.objective,
      this.unknowns,
      groups.map((group) => group.filter(isNew)),
    );
  }
}
