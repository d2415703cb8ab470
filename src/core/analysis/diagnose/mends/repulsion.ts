// The pairwise interaction of Strauss (1975, Biometrika 62, 467), for a pattern without times.
import { leastIndex, max } from "d3-array";
import type { Model } from "../../../model/types";
import type { Study } from "../../../study/types";
import { rejects } from "../../views/wording";
import { Draft, type Mended, POSITIVE, literal } from "./draft";
import { extend } from "./products";

/** L(r) − r of a model's residuals, with its pointwise band and its test. */
export interface CentredL {
  readonly r: Float64Array;
  readonly observed: Float64Array;
  readonly low?: Float64Array;
  readonly high?: Float64Array;
  readonly p?: number;
}

/** Where L is lowest, if it rejects, and mostly from below. A wrong rate only makes residuals cluster. */
function reachOfRepulsion({ r, observed, low, high, p = 1 }: CentredL): number | undefined {
  if (!low || !high || !rejects(p)) return undefined;
  const below = max(observed, (value, i) => low[i] - value) ?? 0;
  const above = max(observed, (value, i) => value - high[i]) ?? 0;
  return below > Math.max(0, above) ? r[leastIndex(observed) ?? 0] : undefined;
}

export function withRepulsion(study: Study, model: Model, L: CentredL): Mended | undefined {
  const reach = reachOfRepulsion(L);
  if (reach === undefined) return undefined;
  const draft = new Draft(study, model);
  const near = draft.let("near", `r < ${literal(reach)}`);
  const factor = (name: string, pairs: string) => ` * ${draft.param(name, 0.5, "[0, 1]")}^others(${pairs})`;
  const level = model.definition.parameters.length > 0 ? "" : ` * ${draft.param("level", 1, POSITIVE)}`;
  const column = study.window.types?.column;
  const alike = column && draft.let("alike", `${column} == source(${column})`);
  const factors = alike
    ? factor("within", `${near} and ${alike}`) + factor("between", `${near} and not ${alike}`)
    : factor("gamma", near);
  extend(draft, draft.lambda.value, level + factors);
  return draft.finish("events that repel each other");
}
