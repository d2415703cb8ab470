import type { Fix, Span } from "../problem";
import { lineAround } from "./position";

export function replacement(span: Span, text: string, title = `Change to ${text}`): Fix {
  return { title, edits: [{ span, text }] };
}

export function insertion(offset: number, text: string, title = `Insert ${text.trim()}`): Fix {
  return replacement({ start: offset, end: offset }, text, title);
}

/** Takes the whole line when nothing else would be left on it. */
export function removal(text: string, span: Span, title: string): Fix {
  const { start } = lineAround(text, span.start);
  const { end } = lineAround(text, span.end);
  const alone = (text.slice(start, span.start) + text.slice(span.end, end)).trim() === "";
  const next = Math.min(text.length, end + (text.startsWith("\r\n", end) ? 2 : 1));
  return replacement(alone ? { start, end: next } : span, "", title);
}

export function applyFix(text: string, fix: Fix): string {
  const lastFirst = fix.edits.toSorted((a, b) => b.span.start - a.span.start);
  return lastFirst.reduce(
    (edited, { span, text }) => edited.slice(0, span.start) + text + edited.slice(span.end),
    text,
  );
}
