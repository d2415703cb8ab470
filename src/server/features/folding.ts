import { FoldingRangeKind, type FoldingRange } from "vscode-languageserver";
import { withItems } from "../../core/language/syntax/walk";
import type { StudyDocument } from "../study-document";

function commentRuns(document: StudyDocument): FoldingRange[] {
  const runs: FoldingRange[] = [];
  for (const { kind, startsLine, span } of document.check.tree.tokens) {
    if (kind !== "comment" || !startsLine) continue;
    const { line } = document.range(span).start;
    const last = runs.at(-1);
    if (last?.endLine === line - 1) last.endLine = line;
    else runs.push({ startLine: line, endLine: line, kind: FoldingRangeKind.Comment });
  }
  return runs;
}

/** Blocks, statements of several lines, and runs of comments. A closing brace stays in view. */
export function folding(document: StudyDocument): FoldingRange[] {
  const statements = document.check.tree.statements.flatMap(withItems).map(({ span }) => {
    const { start, end } = document.range(span);
    return { startLine: start.line, endLine: end.line - Number(document.text[span.end - 1] === "}") };
  });
  return [...statements, ...commentRuns(document)].filter(({ startLine, endLine }) => endLine > startLine);
}
