import { LSPErrorCodes, ResponseError, type Position, type Range, type WorkspaceEdit } from "vscode-languageserver";
import { BUILTIN_NAMES } from "../../core/language/builtins/names";
import { applyFix } from "../../core/language/fixes";
import { occurrencesIn, type Occurrence } from "../../core/language/occurrences";
import { isName } from "../../core/language/syntax/lexer";
import { parseStudy } from "../../core/language/syntax/parser";
import type { StudyDocument } from "../study-document";
import { declares, occurrencesLike } from "./navigation";

function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}

function renamable(document: StudyDocument, position: Position): Occurrence {
  const word = document.occurrenceAt(position);
  if (word?.kind !== "declared" && word?.kind !== "model") refuse("Only a param, a let or a model can be renamed.");
  if (document.check.tree.problems.length > 0) refuse("Mend the syntax errors first, so that no use is missed.");
  return word;
}

/** For each word, what it refers to, in a form that a harmless renaming leaves unchanged. */
function wiring(occurrences: readonly Occurrence[]): string {
  const declaring = occurrences.flatMap((word) => (word.kind === "declared" && declares(word) ? word.declaration : []));
  return occurrences.map((word) => (word.kind === "declared" ? declaring.indexOf(word.declaration) : word.kind)).join();
}

export function prepareRename(document: StudyDocument, position: Position): Range {
  return document.range(renamable(document, position).span);
}

/** Refuses a name that would change what any word refers to. */
export function rename(document: StudyDocument, position: Position, name: string): WorkspaceEdit {
  const word = renamable(document, position);
  if (!isName(name)) refuse("A name is made of letters, digits and _, and does not start with a digit.");
  if (word.kind === "declared" && BUILTIN_NAMES.has(name)) refuse(`${name} is built in.`);
  const fix = { title: "Rename", edits: occurrencesLike(document, word).map(({ span }) => ({ span, text: name })) };
  const renamed = parseStudy(applyFix(document.text, fix));
  const hasTwin = document.occurrences.some(
    (other) =>
      other.text === name &&
      other.kind === word.kind &&
      name !== word.text &&
      (word.kind === "model" ||
        (declares(other) && other.scope === occurrencesLike(document, word).find(declares)?.scope)),
  );
  if (hasTwin || renamed.problems.length > 0 || wiring(occurrencesIn(renamed)) !== wiring(document.occurrences)) {
    refuse(`${name} already means something else here.`);
  }
  return { changes: { [document.uri]: document.edits(fix) } };
}
