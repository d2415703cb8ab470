import type { Period } from "../../../geometry/types";
import { indicesWhere } from "../../../numerics/arrays";
import { Needs, needsAny } from "../../graph/node";
import { block, offsetBlock } from "../../sums/block";
import { TIME, isFlat } from "../../terms/terms";
import { Batch } from "../integrand/batch";
import { type Held, heldFunction, ofSource } from "../integrand/held";
import { jumpsIn } from "../integrand/jumps";
import { PeakSearch } from "../integrand/peaks";
import { coreOf } from "../spreads/closed-profile";
import type { Spread } from "../spreads/spread";
import { type ChebyshevBox, GRID_SIZE, roughness } from "../integrand/chebyshev-box";
import { GridSum } from "./grid-sum";
import type { WeightedKernels } from "./tree-code";

/** A power law no steeper than this is known to fit a grid at the tree's separation, unchecked. */
const GENTLE_POWER = 3.2;
/** Of a kernel's last Chebyshev coefficients against its values; the error itself is some twenty times smaller. */
const GRID_TOLERANCE = 4e-6;
/** The share of a typical source's mass that may be lost in a box. */
export const NEGLIGIBLE = 1e-13;

/** Of a kernel whose values in a box reach `peak`, and at the nodes `largest`. Values below `tiny` do not matter. */
export const hidesPeak = (peak: number, largest: number, tiny: number) => peak > 1e3 * Math.max(largest, tiny);

export const isResolved = (rough: number, largest: number, tiny: number) =>
  rough <= Math.max(GRID_TOLERANCE * largest, 100 * tiny);

/** A spread's values on Chebyshev grids, for kernels that are not known to fit them. */
class GridSampler {
  private readonly gridValues = new Float64Array(GRID_SIZE);
  private readonly peaks: PeakSearch;
  private radialBatch?: Batch;
  /** Of the last values, where they are integrals over lags. */
  error = 0;

  constructor(private readonly spread: Spread) {
    this.peaks = new PeakSearch(spread.integrand);
  }

  private sample(held: Held, { xs, ys }: ChebyshevBox, { start, end }: Period): Float64Array {
    const { spread } = this;
    const { scene, integrand, factor, timed } = spread;
    const [x, y] = [scene.events.x[held.source], scene.events.y[held.source]];
    this.error = 0;
    if (!timed && factor.closed?.isotropic) {
      const batch = (this.radialBatch ??= new Batch(scene, factor.density, [factor.density.graph.variable("r2")]));
      const [squares] = batch.inputs;
      for (let row = 0, at = 0; row < ys.length; row++) {
        const dy2 = (ys[row] - y) ** 2;
        for (let i = 0; i < xs.length; i++) squares[at++] = (xs[i] - x) ** 2 + dy2;
      }
      return batch.run(held, GRID_SIZE);
    }
    const breaks = spread.lagBreaks(held, start, end);
    for (let at = 0; at < GRID_SIZE; at++) {
      const [dx, dy] = [xs[at % xs.length] - x, ys[Math.floor(at / xs.length)] - y];
      if (!timed) [integrand.x[at], integrand.y[at]] = [dx, dy];
      else {
        const { value, error } = spread.overLags(integrand.along(held, [0, dx, dy, 1, 0, 0]), start, end, breaks);
        this.gridValues[at] = value;
        this.error = Math.max(this.error, error);
      }
    }
    return timed ? this.gridValues : integrand.values(held, GRID_SIZE);
  }

  /** The held source's values on a grid: "none" if they are negligible, "rough" if the grid cannot hold them. */
  checked(held: Held, grid: ChebyshevBox, period: Period, tiny: number): Float64Array | "none" | "rough" {
    const { integrand, factor, timed } = this.spread;
    const lags = this.spread.lagsIn(held, period);
    const offsets = offsetBlock(
      block(grid.box, lags),
      0,
      integrand.origin(held, "x"),
      integrand.origin(held, "y"),
      false,
    );
    const peak = integrand.peak(held, offsets) * (timed ? lags.end - lags.start : 1);
    if (peak <= tiny) return "none";
    // What moves or has a front may pass between the nodes.
    if (timed && !factor.closed?.isotropic && !isFlat(factor)) return "rough";
    const last = block(offsets, { start: lags.end, end: lags.end });
    if (jumpsIn(integrand, held, last) || (!factor.closed && this.peaks.mayHidePeak(held, last))) return "rough";
    const values = this.sample(held, grid, lags);
    let largest = 0;
    for (let at = 0; at < GRID_SIZE; at++) largest = Math.max(largest, Math.abs(values[at]));
    return (timed || !hidesPeak(peak, largest, tiny)) && isResolved(roughness(values), largest, tiny)
      ? values
      : "rough";
  }
}

/** `typicalMass` is that of a weighted source, and is asked for only if some kernel needs checking. */
export function weightedKernels(
  spread: Spread,
  given: Held,
  weights: Float64Array,
  period: Period,
  typicalMass: () => number,
): WeightedKernels {
  const { scene, factor } = spread;
  const active = Array.from(indicesWhere(weights.length, (source) => weights[source] !== 0));
  const cores = new Float64Array(weights.length).fill(isFlat(factor) ? Infinity : 0);
  const trusted = new Uint8Array(weights.length);
  const { closed } = factor;
  if (closed?.isotropic && !needsAny(factor.density, TIME | Needs.step)) {
    const nodes = [closed.level, closed.form[0], closed.exponent ?? closed.level];
    const [level, steepness, exponent] = nodes.map((node) => heldFunction(scene, node));
    for (const source of active) {
      const held = ofSource(source, given);
      const isPower = closed.exponent !== undefined;
      const core = (coreOf(level(held), isPower ? exponent(held) : undefined) / steepness(held)) * (isPower ? 1 : -1);
      cores[source] = core > 0 ? core : 0;
      trusted[source] = Number(isPower && core > 0 && Math.abs(exponent(held)) <= GENTLE_POWER);
    }
  }
  const gridSum = trusted.includes(1) ? new GridSum(scene, factor.density, weights) : undefined;
  const trustsAll = active.every((source) => trusted[source]);
  const allowance = trustsAll ? 0 : NEGLIGIBLE * typicalMass();
  const sampler = new GridSampler(spread);
  return {
    x: scene.events.x,
    y: scene.events.y,
    cores,
    active,
    grid: trustsAll && scene.coarse ? "coarse" : "fine",
    absorb(sources, grid) {
      gridSum?.add(trustsAll ? sources : sources.filter((source) => trusted[source]), grid);
      if (trustsAll) return [];
      const { x0, y0, x1, y1 } = grid.box;
      return sources.filter((source) => {
        if (trusted[source]) return false;
        const weight = weights[source];
        const values = sampler.checked(
          ofSource(source, given),
          grid,
          period,
          allowance / Math.abs(weight * (x1 - x0) * (y1 - y0)),
        );
        if (typeof values === "string") return values === "rough";
        for (let at = 0; at < GRID_SIZE; at++) grid.values[at] += weight * values[at];
        grid.error += Math.abs(weight) * sampler.error;
        return false;
      });
    },
    massIn(source, shape) {
      const held = ofSource(source, given);
      const { value, error } = spread.timed
        ? spread.massIn(held, shape, spread.lagsIn(held, period))
        : spread.profile.massIn(held, shape);
      return { value: weights[source] * value, error: Math.abs(weights[source]) * error };
    },
  };
}
