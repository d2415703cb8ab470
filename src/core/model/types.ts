import type { Box, Period, Points, Shape } from "../geometry/types";
import type { CheckedModel, FieldCall } from "../language/checked";
import type { Random } from "../numerics/random";
import type { Events, StepField } from "../study/types";
import type { Intensity } from "./intensity";
import type { Histograms } from "./misd/histograms";

/** A continuous function of place, and perhaps of time: `smooth()`. */
export interface SmoothField {
  readonly kind: "smooth";
  readonly variesInTime: boolean;
  at(points: Points): Float64Array;
  /** Bounds that hold over a box of the plane and a period. */
  range(box: Box, period: Period): readonly [low: number, high: number];
  /** The integral over each shape and the period. */
  integrate(shapes: readonly Shape[], period: Period): Float64Array;
  /** The integral over the window's region at one time. */
  rateAt(t: number): number;
}

export type Field = StepField | SmoothField;
export type FieldLookup = (call: FieldCall) => Field;

export interface SimulationOptions {
  /** Starts this long before the window, in place of the catalog's earlier events. */
  readonly burnIn?: number;
  readonly maxEvents?: number;
}

/** Where each target comes from. */
export interface Ancestry {
  /** The probability that no earlier event triggered it. */
  readonly background: Float64Array;
  /** The index in the history of the event likeliest to have triggered it, or −1. */
  readonly parent: Int32Array;
  readonly parentProbability: Float64Array;
}

/** One model of a study, at given parameter values. */
export interface Model {
  readonly name: string;
  readonly definition: CheckedModel;
  /** In the order of `definition.parameters`. */
  readonly values: Float64Array;
  /** Whether `smooth()` or `misd()` learns from the very events that the model is tested on. */
  readonly learnsFromTargets: boolean;
  /**
   * Given the catalog, or given other events with what was learnt from the catalog held fixed. Refuses for a `process`.
   */
  intensity(events?: Events): Intensity;
  /** A new catalog in the window, with the starting history in front. */
  simulate(random: Random, options?: SimulationOptions): Events;
  /** ∫λ when each target's kernel is given its whole mass. */
  approximateExpected(): number;
  /** Refuses unless λ is a background plus `past` terms. */
  ancestry(): Ancestry;
  /** The estimate behind each `misd()` of the formula. */
  histograms(): readonly Histograms[];
}
