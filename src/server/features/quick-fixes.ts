import { CodeActionKind, type CodeAction, type Diagnostic, type Range } from "vscode-languageserver";
import type { StudyDocument } from "../study-document";
import { remedies } from "./remedies";
import type { FolderReader } from "./text-completion";

/** Anywhere on a problem's lines will do, since some underlines are one character wide. */
export async function quickFixes(
  document: StudyDocument,
  range: Range,
  shown: readonly Diagnostic[],
  readFolder: FolderReader,
): Promise<CodeAction[]> {
  const actions = new Map<string, CodeAction>();
  for (const problem of document.problems) {
    const place = problem.span && document.range(problem.span);
    if (!place || place.end.line < range.start.line || place.start.line > range.end.line) continue;
    for (const fix of await remedies(problem, document.check.tree, readFolder)) {
      const action = {
        title: fix.title.replaceAll("`", ""),
        kind: CodeActionKind.QuickFix,
        diagnostics: shown.filter(({ message }) => message === problem.message),
        isPreferred: fix === problem.fix,
        edit: { changes: { [document.uri]: document.edits(fix) } },
      };
      // Each bad row of a catalog has the same remedy.
      const key = JSON.stringify(fix);
      if (!actions.has(key)) actions.set(key, action);
    }
  }
  return [...actions.values()];
}
