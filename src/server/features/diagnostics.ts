import { DiagnosticSeverity, DiagnosticTag, uinteger, type Diagnostic, type Range } from "vscode-languageserver";
import type { Problem } from "../../core/problem";
import type { StudyDocument } from "../study-document";

const START = { start: 0, end: 0 };

function diagnostic({ severity, code, message }: Problem, range: Range, manualUri?: string): Diagnostic {
  return {
    range,
    message,
    code,
    source: "lambdascope",
    severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    ...(manualUri && { codeDescription: { href: `${manualUri}#${code}` } }),
    ...(code === "unused-parameter" && { tags: [DiagnosticTag.Unnecessary] }),
  };
}

/**
 * By URI, the study's own first. A problem in a data file is underlined there, and the first of its kind also where
 * the study names the file.
 */
export function diagnostics(
  document: StudyDocument,
  uriOf: (file: string) => string | undefined,
  manualUri?: string,
): Map<string, Diagnostic[]> {
  const inStudy: Diagnostic[] = [];
  const byUri = new Map([[document.uri, inStudy]]);
  const leaders = new Map<string, Diagnostic>();
  for (const problem of document.problems) {
    const { place, span = START, code } = problem;
    const own = diagnostic(problem, document.range(span), manualUri);
    const uri = place && uriOf(place.file);
    if (!uri || place.line === undefined) {
      inStudy.push(own);
      continue;
    }
    const line = place.line - 1;
    const range = { start: { line, character: 0 }, end: { line, character: uinteger.MAX_VALUE } };
    byUri.set(uri, [...(byUri.get(uri) ?? []), diagnostic(problem, range, manualUri)]);
    const leader = leaders.get(code + uri) ?? own;
    if (leader === own) inStudy.push(own);
    leaders.set(code + uri, leader);
    const message = leader === own ? "The row in question" : problem.message;
    (leader.relatedInformation ??= []).push({ location: { uri, range }, message });
  }
  return byUri;
}
