import type { Span } from "../problem";

export interface Position {
  readonly line: number;
  readonly column: number;
}

const BYTE_ORDER_MARK = "\uFEFF";
const EXCERPT_WIDTH = 100;

const isBreak = (character: string) => character === "\n" || character === "\r";

/** The line that holds an offset, without its line break or a byte-order mark. */
export function lineAround(text: string, offset: number): Span {
  const first = text.startsWith(BYTE_ORDER_MARK) ? 1 : 0;
  let start = Math.max(first, Math.min(offset, text.length));
  let end = start;
  while (start > first && !isBreak(text[start - 1])) start--;
  while (end < text.length && !isBreak(text[end])) end++;
  return { start, end };
}

/** Both are 1-based. */
export function positionAt(text: string, offset: number): Position {
  const { start } = lineAround(text, offset);
  const breaks = text.slice(0, start).match(/\r\n?|\n/g)?.length ?? 0;
  return { line: breaks + 1, column: Math.max(0, offset - start) + 1 };
}

/** Two lines for a terminal: the numbered line on which the span starts, and carets under the span. */
export function excerpt(text: string, span: Span): string {
  const line = lineAround(text, span.start);
  const start = Math.max(span.start, line.start);
  const from = line.end - line.start > EXCERPT_WIDTH ? Math.max(line.start, start - EXCERPT_WIDTH / 2) : line.start;
  const to = Math.min(line.end, from + EXCERPT_WIDTH);
  const [before, after] = [from > line.start ? "…" : "", to < line.end ? "…" : ""];
  const shown = text.slice(from, to).replace(/\p{Cc}/gu, " ");
  const carets = " ".repeat(before.length + start - from) + "^".repeat(Math.max(1, Math.min(span.end, to) - start));
  const number = String(positionAt(text, start).line);
  return `${number} | ${before}${shown}${after}\n${" ".repeat(number.length)} | ${carets}`;
}

export function textAt(text: string, span: Span): string {
  return text.slice(span.start, span.end);
}

/** Includes both ends, since a cursor just after a word is still on it. */
export function touches(span: Span, offset: number): boolean {
  return span.start <= offset && offset <= span.end;
}

export function spanning(first: Span, last: Span): Span {
  return { start: first.start, end: last.end };
}

export function lineBreakOf(text: string): string {
  return text.includes("\r\n") ? "\r\n" : "\n";
}
