import { pick } from "../../numerics/arrays";
import { mean, sorted } from "../../numerics/statistics";
import type { Events } from "../../study/types";

const USUAL_BINS = [1, 0.5, 0.25, 0.2, 0.1, 0.05, 0.01];

export interface BValue {
  readonly value: number;
  readonly se: number;
  /** The smallest magnitude, which is taken to be that of completeness. */
  readonly min: number;
  /** What the magnitudes are rounded to; 0 if they are not. */
  readonly bin: number;
  readonly n: number;
}

/** The targets' magnitudes, ascending, without the missing ones. */
export function targetMagnitudes({ marks, targets }: Events): Float64Array {
  const column = marks.get("m");
  return column instanceof Float64Array ? sorted(pick(column, targets)) : new Float64Array(0);
}

/** By maximum likelihood: binned magnitudes are geometric, and others exponential. Needs two distinct magnitudes. */
export function bValue(ascending: Float64Array): BValue | undefined {
  const [min] = ascending;
  const n = ascending.length;
  if (!(ascending[n - 1] > min)) return undefined;
  const excess = mean(ascending) - min;
  const bin =
    USUAL_BINS.find((width) =>
      ascending.every((m) => Math.abs((m - min) / width - Math.round((m - min) / width)) < 1e-4),
    ) ?? 0;
  const beta = bin > 0 ? Math.log1p(bin / excess) / bin : 1 / excess;
  return { value: beta / Math.LN10, se: 1 / Math.sqrt(n * excess * (excess + bin)) / Math.LN10, min, bin, n };
}
