import { SemanticTokensBuilder, type SemanticTokens } from "vscode-languageserver";
import { STANDARD_MARKS } from "../../core/language/builtins/names";
import type { Occurrence } from "../../core/language/occurrences";
import type { StudyDocument } from "../study-document";
import { declares } from "./navigation";

/** Only standard names, which every theme colours. */
export const LEGEND = {
  tokenTypes: ["class", "parameter", "variable", "property", "function", "type"],
  tokenModifiers: ["declaration", "readonly", "defaultLibrary"],
};

/** A type, then modifiers. A name that nothing explains gets no colour, so it stands out. */
function colourOf(occurrence: Occurrence, marks: readonly string[]): string[] | undefined {
  switch (occurrence.kind) {
    case "model":
      return ["class"];
    case "declared":
      return occurrence.declaration.kind === "param" ? ["parameter"] : ["variable", "readonly"];
    case "builtin":
      return occurrence.name.kind === "variable" ? ["type", "defaultLibrary"] : undefined;
    case "function":
      return ["function", "defaultLibrary"];
    case "mark":
      return marks.includes(occurrence.text) ? ["property"] : undefined;
    default:
      return undefined;
  }
}

export function semanticTokens(document: StudyDocument): SemanticTokens {
  const builder = new SemanticTokensBuilder();
  const marks = document.facts?.catalog?.marks ?? [...STANDARD_MARKS.keys()];
  for (const occurrence of document.occurrences) {
    const [type, ...modifiers] = colourOf(occurrence, marks) ?? [];
    if (!type) continue;
    if (declares(occurrence)) modifiers.push("declaration");
    const bits = modifiers.reduce((all, modifier) => all | (1 << LEGEND.tokenModifiers.indexOf(modifier)), 0);
    const { line, character } = document.range(occurrence.span).start;
    builder.push(line, character, occurrence.text.length, LEGEND.tokenTypes.indexOf(type), bits);
  }
  return { data: builder.build().data };
}
