import type { Box, Period, Points, Shape } from "../../geometry/types";
import type { FieldCall } from "../../language/checked";
import type { FileField } from "../../study/types";

/** A continuous function of place, and perhaps of time: `smooth()`. */
export interface SmoothField {
  readonly kind: "smooth";
  readonly variesInTime: boolean;
  at(points: Points): Float64Array;
  /** To at least four digits, where that is quicker. */
  coarselyAt?(points: Points): Float64Array;
  /** Bounds that hold over a box of the plane and a period. */
  range(box: Box, period: Period): readonly [low: number, high: number];
  /** The integral over each shape and the period. */
  integrate(shapes: readonly Shape[], period: Period): Float64Array;
  /** The integral over the window's region at one time. */
  groundIntensity(t: number): number;
}

export type Field = FileField | SmoothField;
export type FieldLookup = (call: FieldCall) => Field;
