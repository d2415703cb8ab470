import type { CheckedModel } from "../language/checked";
import type { Random } from "../numerics/random";
import type { Events } from "../study/types";
import type { Extensions } from "./extensions/extensions";
import type { ParameterCount } from "./fitting/effective-parameters";
import type { Ancestry } from "./intensity/ancestry";
import type { Intensity } from "./intensity/intensity";
import type { Histograms } from "./misd/histograms";
import type { SimulationOptions } from "./simulation/simulate";

/** One model of a study, at given parameter values. */
export interface Model {
  readonly name: string;
  readonly definition: CheckedModel;
  /** In the order of `definition.parameters`. */
  readonly values: Float64Array;
  /** Whether `smooth()` or `misd()` learns from the very events that the model is tested on. */
  readonly learnsFromTargets: boolean;
  /** Whether the targets are held out from all fitting. */
  readonly isOutOfSample: boolean;
  /** Whether the values look like the fit to the events that `fit` sees: with a holdout, the training period's. */
  isFitted(): boolean;
  /**
   * Given the catalog, or given other events with what was learnt from the catalog held fixed. Refuses for a `process`.
   * With `coarse`, λ and its integrals given other events have only the four digits or so that a test's simulations need.
   */
  intensity(events?: Events, options?: { readonly coarse?: boolean }): Intensity;
  /** A new catalog in the window, with the starting history in front. */
  simulate(random: Random, options?: SimulationOptions): Events;
  /** ∫λ when each target's kernel is given its whole mass. */
  approximateExpected(): number;
  /** Refuses unless λ is a background plus `past` terms. */
  ancestry(): Ancestry;
  /** The directions of score tests, given the catalog or other events. */
  extensions(events?: Events): Extensions;
  /** The estimate behind each `misd()` of the formula. */
  histograms(): readonly Histograms[];
  /** What AIC counts. */
  parameterCount(): ParameterCount;
}
