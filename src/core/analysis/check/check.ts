import type { Host } from "../../host";
import { checkStudy, type StudyCheck } from "../../language/check";
import type { CheckedModel } from "../../language/checked";
import { touches } from "../../language/position";
import { isDefinition } from "../../language/syntax/tree";
import type { Problem } from "../../problem";
import { catalogOf, columnsOf, loadStudy } from "../../study/load";
import { studyFiles } from "../../study/study-files";
import { jobFiles, jobReader } from "../job";
import type { Job } from "../result";
import { coverageProblems } from "./coverage";
import { Findings } from "./findings";
import { forecastMismatches } from "./forecast-magnitudes";
import { checkModel, type ModelSummary } from "./model";

export interface CheckReport {
  readonly problems: readonly Problem[];
  /** Of the models whose intensity could be evaluated. */
  readonly models: readonly ModelSummary[];
  /** What the catalog offers to formulas; absent unless it could be read. */
  readonly catalog?: { readonly marks: readonly string[]; readonly columns: Readonly<Record<string, string>> };
  /** Whether the window is in longitude and latitude; absent unless it could be built. */
  readonly geographic?: boolean;
}

/**
 * The text with blanks for the models that have errors, so that the others can be tried and keep their places.
 * Undefined when there is an error outside the models.
 */
function withoutBrokenModels({ tree, problems }: StudyCheck): string | undefined {
  const errors = problems.filter(({ severity }) => severity === "error").map(({ span }) => span?.start ?? -1);
  const broken = tree.statements.filter(({ kind, span }) => kind === "model" && errors.some((at) => touches(span, at)));
  if (!errors.every((at) => broken.some(({ span }) => touches(span, at)))) return undefined;
  return broken.reduce(
    (text, { span: { start, end } }) => text.slice(0, start) + " ".repeat(end - start) + text.slice(end),
    tree.text,
  );
}

/** Everything that is wrong with a study, given its files. Bad input is reported, never thrown. */
export function checkJob(job: Job, host: Host): CheckReport {
  const findings = new Findings(host);
  const read = jobReader(job);
  const draft = checkStudy(job.study.text);
  const named = draft.study.catalog?.file;
  const catalogSpan = (named ?? draft.study.catalog)?.span;

  // The catalog's options and the window both bear on how the file is read, so an error in either would mislead.
  const isReadable = withoutBrokenModels(draft) !== undefined;
  const file = job.catalog ?? (named && findings.attempt(catalogSpan, () => studyFiles(read).bytes(named)));
  const catalog = file && isReadable ? findings.attempt(catalogSpan, () => catalogOf(file, draft.study)) : undefined;
  const checked = catalog ? checkStudy(job.study.text, columnsOf(catalog)) : draft;
  findings.add(...checked.problems);
  for (const { path, span } of checked.study.files) findings.attempt(span, () => read(path));
  const offered = catalog && { marks: catalog.marks.names, columns: catalog.columns };

  const text = withoutBrokenModels(checked);
  const { window, models: definitions } = checked.study;
  if (text === undefined || ((file ?? named) && !catalog) || (!window && definitions.length === 0)) {
    findings.attempt(catalogSpan, ({ warn }) => catalog?.warnings.forEach(warn));
    return { problems: findings.problems, models: [], catalog: offered };
  }
  const study = findings.attempt(catalogSpan ?? window?.span, (host) => loadStudy({ text, catalog: file, read }, host));
  if (!study) return { problems: findings.problems, models: [], catalog: offered };

  const coverage = catalog ? coverageProblems(study, catalog) : [];
  findings.add(...coverage);
  const filesKey = jobFiles(job)
    .map(({ name, hash }) => name + hash)
    .join();
  const models = study.checked.models.flatMap((definition) => {
    const statement = intensityStatement(checked, definition);
    if (!statement || definition.process) return [];
    findings.attempt(statement.span, () => findings.add(...forecastMismatches(study, definition)));
    return (
      findings.attempt(statement.keyword.span, (host) =>
        checkModel({ study, definition, statement, filesKey }, host),
      ) ?? []
    );
  });
  const geographic = Boolean(study.window.region.projection);
  return { problems: findings.problems, models, catalog: offered, geographic };
}

function intensityStatement({ tree }: StudyCheck, { span }: CheckedModel) {
  const block = tree.statements.find((statement) => statement.span.start === span.start);
  return block?.kind === "model" ? block.body.items.find(isDefinition) : undefined;
}
