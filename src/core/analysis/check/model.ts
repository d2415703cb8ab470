import type { Host } from "../../host";
import type { CheckedModel } from "../../language/checked";
import type { Definition } from "../../language/syntax/tree";
import { createModel } from "../../model/model";
import { sum } from "../../numerics/statistics";
import type { Study } from "../../study/types";
import { farCount } from "./expected-count";

/** What the editor shows above a model. */
export interface ModelSummary {
  readonly name: string;
  readonly observed: number;
  /** These two are absent when they would take too long. */
  readonly expected?: number;
  readonly loglik?: number;
  /** Whether `loglik` is a pseudo-likelihood. */
  readonly isPseudo?: boolean;
}

export function checkModel(
  study: Study,
  definition: CheckedModel,
  statement: Definition,
  host: Host,
): ModelSummary | undefined {
  if (!study.reading) return undefined;
  const intensity = createModel(study, definition, host).intensity();
  const logs = sum(intensity.atTargets().map(Math.log));
  const expected = intensity.expected();
  const far = farCount(expected, study, definition, statement);
  if (far) host.warn(far);
  return { name: definition.name, observed: study.events.targets.length, expected, loglik: logs - expected };
}
