import type { FormattingOptions, TextEdit } from "vscode-languageserver";
import { formatStudy } from "../../core/language/format";
import type { StudyDocument } from "../study-document";

export function formatting(document: StudyDocument, { insertSpaces, tabSize }: FormattingOptions): TextEdit[] {
  const { text } = document;
  const newText = formatStudy(text, insertSpaces ? " ".repeat(tabSize) : "\t");
  return newText === text ? [] : [{ range: document.range({ start: 0, end: text.length }), newText }];
}
