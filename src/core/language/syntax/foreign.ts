import { error, type Problem } from "../../problem";
import { insertion, replacement } from "../fixes";
import { quoted, type Token } from "./lexer";

/** What people type out of habit or paste from a paper, and what it is here. */
const EQUIVALENTS = new Map(
  Object.entries({
    "^": ["**"],
    and: ["&&", "&"],
    or: ["||", "|"],
    not: ["!"],
    "#": ["//"],
    "<=": ["=<", "≤"],
    ">=": ["=>", "≥"],
    "!=": ["<>", "~=", "≠"],
    "==": ["==="],
    "-": ["−", "–", "—"],
    "*": ["×", "·", "⋅"],
    "/": ["÷"],
    "^2": ["²"],
    inf: ["∞"],
  }).flatMap(([ours, theirs]) => theirs.map((text) => [text, ours] as const)),
);

const ADVICE = new Map([
  [";", "Put each statement on a line of its own."],
  ["%", "For a remainder, write mod(a, b)."],
  ["/*", "A comment starts with # and runs to the end of its line."],
  ["?", "For a choice, write if(condition, a, b)."],
  [".", 'For a column with a dot in its name, write mark("its.name").'],
  ["\\", "To go on with a formula, end the line with an operator or start the next with one."],
]);

/** Explains a token that is not part of the language. */
export function foreignSyntax({ kind, text, span }: Token, study: string): Problem | undefined {
  if (kind === "openText") {
    const fix = insertion(span.start + text.replace(/[\s)}]*$/, "").length, text[0]);
    return error("syntax", `This text is never closed. Add ${text[0]} at its end.`, { span, fix });
  }
  if (kind !== "invalid") return undefined;
  const ours = /^[“”„‘’]./.test(text) ? quoted(text.slice(1, -1)) : EQUIVALENTS.get(text);
  if (ours) {
    const gapAt = (offset: number) => (/^[a-z]/.test(ours) && /[^\s(]/.test(study.charAt(offset)) ? " " : "");
    const fix = replacement(span, gapAt(span.start - 1) + ours + gapAt(span.end), `Change to ${ours}`);
    return error("syntax", `Write \`${ours}\` in place of \`${text}\`.`, { span, fix });
  }
  const code = text.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0");
  const shown = /\p{C}/u.test(text) ? `The invisible character U+${code}` : `\`${text}\``;
  const advice = ADVICE.get(text);
  const fix = !advice || text === ";" ? replacement(span, "", "Remove it") : undefined;
  return error("syntax", `${shown} has no meaning in a study. ${advice ?? "Remove it."}`, { span, fix });
}
