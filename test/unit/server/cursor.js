import { TextDocument } from "vscode-languageserver-textdocument";
import { StudyDocument } from "../../../src/server/study-document";

export const URI = "memory:/studies/a.stpp";

/** A document and the position of the bar in its text. `facts` are what a check with data would have found. */
export function at(marked, facts) {
  const source = TextDocument.create(URI, "stpp", 1, marked.replace("|", ""));
  const document = new StudyDocument(source);
  if (facts) document.learn({ problems: document.problems, models: [], ...facts });
  return [document, source.positionAt(marked.indexOf("|"))];
}

export function edited(text, edits) {
  return TextDocument.applyEdits(TextDocument.create(URI, "stpp", 1, text), edits);
}

export function textIn(document, { start, end }) {
  return document.text.slice(document.offset(start), document.offset(end));
}
