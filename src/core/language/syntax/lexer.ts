import type { Span } from "../../problem";
import { DATE_PATTERN } from "../dates";

type TokenKind = "comment" | "date" | "number" | "text" | "openText" | "name" | "symbol" | "invalid" | "end";

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  readonly span: Span;
  readonly startsLine: boolean;
}

const NAME = /[\p{L}_][\p{L}\p{M}\p{N}_]*/u;
const WHOLE_NAME = new RegExp(`^${NAME.source}$`, "u");
const OPERATOR_WORDS = new Set(["and", "or", "not"]);
const BLANK = /\s*/y;

// The first that matches wins. Text has no escapes, so that Windows paths can be pasted as they are.
const PATTERNS = (
  [
    ["comment", /#[^\r\n]*/],
    ["date", DATE_PATTERN],
    ["number", /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/],
    ["text", /"[^"\r\n]*"|'[^'\r\n]*'/],
    ["openText", /["'][^\r\n]*/],
    ["name", NAME],
    ["invalid", /\*\*|&&|\|\||\/\/|\/\*|=[<>]|<>|~=|===|[“”„‘’][^“”‘’"'\r\n]*[“”‘’"']/],
    ["symbol", /[<>=!]=|[-+*/^<>=(){}[\],:]/],
    ["invalid", /[^]/],
  ] satisfies [TokenKind, RegExp][]
).map(([kind, pattern]) => ({ kind, pattern: new RegExp(pattern.source, "uy") }));

function tokenAt(text: string, start: number, startsLine: boolean): Token {
  for (const { kind, pattern } of PATTERNS) {
    pattern.lastIndex = start;
    if (!pattern.test(text)) continue;
    const span = { start, end: pattern.lastIndex };
    const word = text.slice(start, span.end);
    return { kind: OPERATOR_WORDS.has(word) ? "symbol" : kind, text: word, span, startsLine };
  }
  return { kind: "end", text: "", span: { start, end: start }, startsLine: true };
}

/** Every character is blank or in a token, and the last token is "end". */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let offset = 0; ;) {
    BLANK.lastIndex = offset;
    const blank = BLANK.exec(text)?.[0] ?? "";
    const token = tokenAt(text, offset + blank.length, offset === 0 || /[\r\n]/.test(blank));
    tokens.push(token);
    if (token.kind === "end") return tokens;
    offset = token.span.end;
  }
}

export function isName(text: string): boolean {
  return WHOLE_NAME.test(text) && !OPERATOR_WORDS.has(text);
}

export function quoted(text: string): string {
  return text.includes('"') ? `'${text}'` : `"${text}"`;
}
