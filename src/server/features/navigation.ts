import { DocumentHighlightKind, type DocumentHighlight, type Location, type Position } from "vscode-languageserver";
import type { Occurrence } from "../../core/language/occurrences";
import type { StudyDocument } from "../study-document";

export function declares(occurrence: Occurrence): boolean {
  if (occurrence.kind === "declared") return occurrence.declaration.name.span.start === occurrence.span.start;
  return occurrence.kind === "model";
}

/** Every word that means the same as this one, itself included. */
export function occurrencesLike({ occurrences }: StudyDocument, word: Occurrence | undefined): Occurrence[] {
  if (!word || word.kind === "keyword") return [];
  if (word.kind === "model") return [word];
  return occurrences.filter((other) =>
    word.kind === "declared"
      ? other.kind === "declared" && other.declaration === word.declaration
      : other.kind === word.kind && other.text === word.text,
  );
}

export function definition(document: StudyDocument, position: Position): Location | undefined {
  const declaring = occurrencesLike(document, document.occurrenceAt(position)).find(declares);
  return declaring && { uri: document.uri, range: document.range(declaring.span) };
}

export function references(document: StudyDocument, position: Position, includeDeclaration: boolean): Location[] {
  return occurrencesLike(document, document.occurrenceAt(position))
    .filter((occurrence) => includeDeclaration || !declares(occurrence))
    .map(({ span }) => ({ uri: document.uri, range: document.range(span) }));
}

export function highlights(document: StudyDocument, position: Position): DocumentHighlight[] {
  return occurrencesLike(document, document.occurrenceAt(position)).map((occurrence) => ({
    range: document.range(occurrence.span),
    kind: declares(occurrence) ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
  }));
}
