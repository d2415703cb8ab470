import type { Format } from "../tables/table";
import { readDelimited } from "./delimited";

/** Tried in this order; the first that knows the content reads it. */
export const FORMATS: readonly Format[] = [readDelimited];
