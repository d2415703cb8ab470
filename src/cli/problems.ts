import { excerpt, positionAt } from "../core/language/position";
import type { Problem } from "../core/problem";

/** The text that spans point into. */
export interface Source {
  readonly name: string;
  readonly text: string;
}

export function problemText({ severity, code, message, span }: Problem, study?: Source): string {
  const statement = `${severity}: ${message} [${code}]`;
  if (!span || !study) return statement;
  const { line, column } = positionAt(study.text, span.start);
  return `${study.name}:${line}:${column}: ${statement}\n${excerpt(study.text, span)}`;
}

/** `line` and `column` are in the study; `place` is in a data file. */
function problemJson({ code, message, span, place, fix }: Problem, study?: Source) {
  const position = span && study ? positionAt(study.text, span.start) : { line: null, column: null };
  return { code, message, ...position, place, fix: fix?.title };
}

export function problemsJson(problems: readonly Problem[], study?: Source) {
  const ofSeverity = (severity: Problem["severity"]) =>
    problems.filter((problem) => problem.severity === severity).map((problem) => problemJson(problem, study));
  return { errors: ofSeverity("error"), warnings: ofSeverity("warning") };
}
