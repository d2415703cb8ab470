import type { Format } from "../tables/table";
import { readDelimited, readDoubtfulDelimited } from "./delimited";
import { readIsc } from "./isc";
import { readJma } from "./jma";
import { readJson } from "./json";
import { readNdk } from "./ndk";
import { readOgata } from "./ogata";
import { readPyCsep } from "./pycsep";
import { readQuakeMl } from "./quakeml";
import { readScedc } from "./scedc";
import { readXlsx } from "./xlsx";
import { readZmap } from "./zmap";

/**
 * The first that knows the content reads it. Formats with a signature come first, and those known only by the positions
 * of their numbers yield to a clear header.
 */
export const FORMATS: readonly Format[] = [
  readXlsx,
  readJson,
  readQuakeMl,
  readNdk,
  readJma,
  readScedc,
  readIsc,
  readDelimited,
  readPyCsep,
  readZmap,
  readOgata,
  readDoubtfulDelimited,
];
