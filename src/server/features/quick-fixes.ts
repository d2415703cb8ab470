import { CodeActionKind, type CodeAction, type Diagnostic, type Range } from "vscode-languageserver";
import { replacement } from "../../core/language/fixes";
import { closest } from "../../core/language/spelling";
import type { Fix, Problem } from "../../core/problem";
import type { StudyDocument } from "../study-document";
import { dataEntries, folderOf, type FolderReader } from "./text-completion";

const stem = (name: string) => name.replace(/\..*/, "").toLowerCase();

/** The core sees no folders, so the fix for a missing file is made here. */
async function likelyFile(
  { code, span }: Problem,
  { text }: StudyDocument,
  readFolder: FolderReader,
): Promise<Fix | undefined> {
  if (code !== "missing-file" || !span || !`"'`.includes(text[span.start])) return undefined;
  const path = text.slice(span.start + 1, span.end - 1);
  const folder = folderOf(path);
  const written = path.slice(folder.length);
  const files = (await dataEntries(folder, readFolder)).flatMap(({ name, isFolder }) =>
    isFolder || name === written ? [] : name,
  );
  const meant = closest(written, files) ?? files.find((name) => stem(name) === stem(written));
  return meant ? replacement({ start: span.start + 1, end: span.end - 1 }, folder + meant) : undefined;
}

export async function quickFixes(
  document: StudyDocument,
  range: Range,
  shown: readonly Diagnostic[],
  readFolder: FolderReader,
): Promise<CodeAction[]> {
  const actions: CodeAction[] = [];
  for (const problem of document.problems) {
    // Anywhere on the problem's lines will do: some underlines are one character wide.
    const { start, end } = document.range(problem.span ?? { start: 0, end: 0 });
    if (end.line < range.start.line || start.line > range.end.line) continue;
    const fix = problem.fix ?? (await likelyFile(problem, document, readFolder));
    if (!fix) continue;
    actions.push({
      title: fix.title.replaceAll("`", ""),
      kind: CodeActionKind.QuickFix,
      diagnostics: shown.filter(({ message }) => message === problem.message),
      isPreferred: true,
      edit: { changes: { [document.uri]: document.edits(fix) } },
    });
  }
  return actions;
}
