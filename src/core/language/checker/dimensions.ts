import { warning } from "../../problem";
import { BUILTIN_NAMES } from "../builtins/names";
import type { CheckedWindow, Formula } from "../checked";
import { partsOf } from "../formulas";
import type { Checker } from "./context";

function measured(part: Formula) {
  const builtin = part.kind === "variable" ? BUILTIN_NAMES.get(part.name) : undefined;
  if (builtin?.kind === "variable") return [{ name: builtin.variable, measures: builtin.measures, span: part.span }];
  return part.kind === "sum" && part.over === "past" ? [{ name: "past", measures: "time", span: part.span }] : [];
}

/** Whether an intensity can be evaluated in the window. Warns where it uses a dimension that the window lacks. */
export function fitsWindow(lambda: Formula, { region, time }: CheckedWindow, checker: Checker): boolean {
  const uses = partsOf(lambda).flatMap(measured);
  const angle = uses.find(({ measures }) => measures === "angle");
  if (angle && (!region || (region.kind === "box" && !region.geographic))) {
    const message = `\`${angle.name}\` needs a window in longitude and latitude.${region ? " Use `x` and `y`." : ""}`;
    return checker.error("window-mismatch", message, angle.span) ?? false;
  }
  const spatial = region ? undefined : uses.find(({ measures }) => measures === "length");
  if (spatial) {
    const message =
      `The window has no region, so all events count as being in one place and \`${spatial.name}\` never varies. ` +
      "Add a region, or take this out of the model.";
    checker.problems.push(warning("needs-space", message, { span: spatial.span }));
  }
  const temporal = time ? undefined : uses.find(({ measures }) => measures === "time");
  if (temporal) {
    const advice = temporal.name === "past" ? "no event is earlier than another" : `\`${temporal.name}\` never varies`;
    const message = `The window has no \`time\` line, so ${advice}. Add one, or use others(…) for a spatial pattern.`;
    checker.problems.push(warning("needs-time", message, { span: temporal.span }));
  }
  return true;
}
