import { uniformPoints } from "../../geometry/sample";
import type { Points } from "../../geometry/types";
import { teamCached } from "../../host";
import { Random } from "../../numerics/random";
import { sum } from "../../numerics/statistics";
import { warning } from "../../problem";
import { pickPoints } from "../../study/events";
import type { Events } from "../../study/types";
import type { Estimates } from "../integrals/integrand/estimates";
import { searchLeast } from "../sums/extremes";
import { sumsOnlyAdd } from "../sums/radial-bounds";
import type { Scene } from "../sums/scene";
import { valuesAt } from "../sums/sums";
import type { Program } from "../terms/program";
import { refuseNegative, refuseUndefined } from "./faults";

/** Integrals whose relative error may be above this draw a warning. */
const NOTABLE_ERROR = 1e-4;
/** An integral below this share of the mean is held to an absolute error, not a relative one. */
const SMALL_SHARE = 1e-4;
/** And so is one below this share of the window's. */
const TINY_SHARE = 1e-6;

/** Lets through only what a rate can be, and says where a formula is none. */
export class IntensityChecks {
  /** Searches the window once for a negative λ. */
  readonly requireNonNegative: () => void;
  /** Where λ is a sum of rates, in which a negative one could hide. */
  addends?: readonly IntensityChecks[];

  constructor(
    private readonly program: Program,
    private readonly scene: Scene,
    private readonly events: Events,
  ) {
    this.requireNonNegative = teamCached(scene.host.team, () => this.searchForNegative());
  }

  private uncheckedAt(points: Points): Float64Array {
    return valuesAt({ setting: this.scene, sources: this.scene.sources, points }, this.program.lambda);
  }

  rates(lambda: Float64Array, points: Points): Float64Array {
    let bad = 0;
    while (bad < lambda.length && lambda[bad] >= 0 && lambda[bad] < Infinity) bad++;
    if (bad === lambda.length) return lambda;
    const point = pickPoints(points, [bad]);
    if (lambda[bad] < 0) refuseNegative(this.program, this.scene.window, lambda[bad], point);
    return refuseUndefined(this.program, this.scene, this.events, point);
  }

  private searchForNegative(): void {
    if (this.addends) return this.addends.forEach((addend) => addend.requireNonNegative());
    const { scene, program, events } = this;
    const { start, end } = scene.window;
    // Bounds of a sum cost a pass over all events.
    const adds = program.triggeredTerms.length > 0 && sumsOnlyAdd(scene, program);
    if (adds && searchLeast(scene, scene.sources, program.background, 1, 0).bound >= 0) return;
    const { bound, value, point } = searchLeast(scene, scene.sources, program.lambda, 1, 0);
    if (bound >= 0) return;
    if (value !== Infinity) this.rates(Float64Array.of(value), point);
    // Undecided. What an event takes away, it usually takes at once and on the spot.
    const targets = pickPoints(events, events.targets);
    const justAfter = { ...targets, t: targets.t.map((t) => Math.min(t + 1e-9 * (end - start), end)) };
    this.rates(
      this.uncheckedAt(justAfter).map((rate) => (rate < 0 ? rate : 0)),
      justAfter,
    );
  }

  requireFinite({ values }: Estimates): void {
    if (values.every(Number.isFinite)) return;
    const points = uniformPoints(this.scene.window, 2000, new Random("undefined"));
    const bad = this.uncheckedAt(points).findIndex((value) => !Number.isFinite(value));
    refuseUndefined(this.program, this.scene, this.events, bad < 0 ? undefined : pickPoints(points, [bad]));
  }

  /**
   * Also warns if they are inaccurate. `whole` gives the window's integral if they are parts of it, and `discrepancy` is
   * a relative error known from elsewhere.
   */
  integrals(estimates: Estimates, whole = () => 0, discrepancy = 0): Float64Array {
    const { values, errors } = estimates;
    this.requireNonNegative();
    this.requireFinite(estimates);
    const small = Math.abs(SMALL_SHARE * sum(values)) / values.length;
    const negative = values.find((value, i) => value < -(100 * errors[i] + 1e-3 * small));
    if (negative !== undefined) refuseNegative(this.program, this.scene.window, negative);
    const worstAbove = (least: number) =>
      errors.reduce(
        (most, error, i) => Math.max(most, error === 0 ? 0 : error / Math.max(values[i], least) || Infinity),
        discrepancy,
      );
    const worst = worstAbove(small) > NOTABLE_ERROR ? worstAbove(Math.max(small, TINY_SHARE * whole())) : 0;
    if (worst > NOTABLE_ERROR) {
      const amount = worst < 1 ? `by up to ${Number((100 * worst).toPrecision(1))}%` : "by any amount";
      const message =
        `An integral of λ may be off ${amount}: the formula has more fine detail than can be integrated in reasonable ` +
        "time. Trust no digit beyond that. Wider peaks, fewer jumps or a shorter window would help.";
      this.scene.host.warn(warning("integral-inexact", message, { span: this.program.formula.span }));
    }
    // Far from every kernel, rounding can leave a hair below 0.
    return values.map((value) => Math.max(0, value));
  }
}
