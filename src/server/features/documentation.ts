import { MarkupKind, type MarkupContent } from "vscode-languageserver";
import { literal, signatureOf } from "../../core/language/builtins/table";
import type { Builtin, BuiltinArgument } from "../../core/language/builtins/types";
import { allowedValues } from "../../core/language/checker/arguments";

type Paragraph = string | false | undefined;

export function markdown(...paragraphs: Paragraph[]): MarkupContent {
  return { kind: MarkupKind.Markdown, value: paragraphs.filter(Boolean).join("\n\n") };
}

/** The fence is longer than any in the text, so a study's text is never taken for Markdown. */
export function codeBlock(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}stpp\n${text}\n${fence}`;
}

export function plainText(text: string): string {
  return text.replace(/[\\`*_[\]<>()!#|~&]/g, "\\$&").replace(/\s+/g, " ");
}

export function describeArgument(argument: BuiltinArgument): string {
  const allowed = allowedValues(argument);
  const fallback = argument.default === undefined ? "" : `; ${literal(argument.default)} by default`;
  return [argument.doc, allowed && `Takes ${allowed}${fallback}.`].filter(Boolean).join(" ");
}

export function describeFunction(builtin: Builtin): MarkupContent {
  const formula = builtin.formula ?? (builtin.kind === "derived" ? builtin.definition : undefined);
  const args = builtin.args
    .filter(({ doc }) => doc)
    .map((argument) => `- \`${argument.name}\`: ${describeArgument(argument)}`);
  return markdown(
    codeBlock(signatureOf(builtin) + (formula ? `\n  ${builtin.kind === "derived" ? "= " : ""}${formula}` : "")),
    builtin.doc,
    builtin.units && `Unit: ${builtin.units}.`,
    args.join("\n"),
  );
}
