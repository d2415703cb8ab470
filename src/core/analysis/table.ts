import type { Analysis } from "./analysis";

/** Every analysis, in the order of the help and the palette. */
export const ANALYSES: readonly Analysis<never>[] = [
  // One line each.
];
