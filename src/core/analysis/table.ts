import type { Analysis } from "./analysis";
import { events } from "./events/events";

/** Every analysis, in the order of the help and the palette. */
export const ANALYSES: readonly Analysis<never>[] = [
  // One line each.
  events,
];
