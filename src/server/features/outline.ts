import { SymbolKind, type DocumentSymbol } from "vscode-languageserver";
import { textAt } from "../../core/language/position";
import type { Statement } from "../../core/language/syntax/tree";
import { itemsOf } from "../../core/language/syntax/walk";
import type { StudyDocument } from "../study-document";

const KINDS: Partial<Record<Statement["kind"], SymbolKind>> = {
  catalog: SymbolKind.File,
  window: SymbolKind.Namespace,
  model: SymbolKind.Class,
  param: SymbolKind.Variable,
  let: SymbolKind.Constant,
  lambda: SymbolKind.Function,
  process: SymbolKind.Function,
  marks: SymbolKind.Field,
};

const LONGEST_DETAIL = 60;

function symbolOf(statement: Statement, document: StudyDocument): DocumentSymbol {
  const label = "name" in statement && statement.name.text ? statement.name : statement.keyword;
  const end = ("body" in statement && statement.body?.span.start) || statement.span.end;
  const rest = textAt(document.text, { start: label.span.end, end }).replace(/^\s*=/, "").replace(/\s+/g, " ").trim();
  return {
    name: label.text,
    detail: rest.length > LONGEST_DETAIL ? `${rest.slice(0, LONGEST_DETAIL)}…` : rest,
    kind: KINDS[statement.kind] ?? SymbolKind.Property,
    range: document.range(statement.span),
    selectionRange: document.range(label.span),
    children: itemsOf(statement).map((item) => symbolOf(item, document)),
  };
}

export function outline(document: StudyDocument): DocumentSymbol[] {
  return document.check.tree.statements.map((statement) => symbolOf(statement, document));
}
