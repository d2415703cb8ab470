import { readForecast } from "../catalog/forecast";
import { readOutline } from "../catalog/outline";
import { readRaster } from "../catalog/raster";
import { readCatalog } from "../catalog/read";
import type { Catalog } from "../catalog/types";
import type { FileReader, InputFile } from "../files";
import type { FileReference } from "../language/checked";
import { InputError } from "../problem";

/** Parses a file, or recalls it from an earlier job. Only the `capacity` most recently used are kept. */
function remembering<Settings extends unknown[], T>(
  capacity: number,
  parse: (file: InputFile, ...rest: Settings) => T,
) {
  const recent = new Map<string, T>();
  return (file: InputFile, ...settings: Settings): T => {
    const key = JSON.stringify([file.hash, file.name, settings]);
    const known = recent.get(key);
    recent.delete(key);
    if (recent.size === capacity) recent.delete([...recent.keys()][0]);
    const parsed = known ?? parse(file, ...settings);
    recent.set(key, parsed);
    return parsed;
  };
}

export const parsedCatalog: (...call: Parameters<typeof readCatalog>) => Catalog = remembering(1, readCatalog);
const parsedForecast = remembering(4, readForecast);
const parsedRaster = remembering(4, readRaster);
const parsedOutline = remembering(8, readOutline);

/** The files that a study names, parsed. A problem with one points at the place that names it. */
export function studyFiles(read: FileReader) {
  const opener =
    <T>(parse: (file: InputFile) => T) =>
    ({ path, span }: FileReference): T => {
      try {
        return parse(read(path));
      } catch (failure) {
        if (!(failure instanceof InputError)) throw failure;
        throw new InputError(failure.problems.map((problem) => ({ span, ...problem })));
      }
    };
  return {
    bytes: opener((file) => file),
    forecast: opener(parsedForecast),
    raster: opener(parsedRaster),
    outline: opener(parsedOutline),
  };
}

export type StudyFiles = ReturnType<typeof studyFiles>;
