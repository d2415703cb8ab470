import { magnitudeCut } from "../../core/language/formulas";
import type { EventQuery } from "../../core/catalog/fdsn-download";
import type { FileReader } from "../../core/files";
import { plainHost } from "../../core/host";
import { checkStudy } from "../../core/language/check";
import { InputError, refuse } from "../../core/problem";
import { studyFiles } from "../../core/study/study-files";
import { windowOf } from "../../core/study/window";

const EXAMPLE = "lon -121 to -114, lat 32 to 37 and time 2020-01-01 to 2021-01-01";

/** The events that a study needs: its period, the box around its region, and the magnitudes that its filter keeps. */
export function queryFor(text: string, read: FileReader): Omit<EventQuery, "service"> {
  const { study, problems } = checkStudy(text);
  const errors = problems.filter(({ severity }) => severity === "error");
  if (errors.length > 0) throw new InputError(errors);
  const { window, catalog } = study;
  if (!window?.time?.dates || !window.region || (window.region.kind === "box" && !window.region.geographic)) {
    refuse("download-failed", `To download a catalog, the window needs a region in degrees and dates: ${EXAMPLE}.`);
  }
  // With no catalog yet, only a projection says that a polygon is in degrees. Which one does not matter to its box.
  const projection = { name: "flat_degrees", span: window.span } as const;
  const { region } = windowOf({ ...window, projection }, undefined, studyFiles(read), plainHost());
  const { start, end } = window.time;
  return { start, end, box: region.mapBounds, minMagnitude: magnitudeCut(catalog?.where)?.value };
}
