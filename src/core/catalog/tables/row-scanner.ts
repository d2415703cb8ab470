// Written by hand because CSV libraries make a string of every cell, which for a million ComCat rows is over a
// gigabyte. This notes only where each cell starts. The loops are small and never read past the end, since an ordinary
// catalog is over before a slower function would be optimised.
import { Offsets } from "./offsets";

const TAB = 9;
const NEWLINE = 10;
const RETURN = 13;
const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
const BACKSLASH = 92;

/** Finds the rows and cells of delimited text. A space as separator stands for any run of spaces and tabs. */
export class RowScanner {
  /** Each cell runs from one bound to the byte before the next, so a row has one more than it has cells. */
  readonly bounds: Offsets;
  /** Where each row's bounds start, and then their number. */
  readonly firstBounds: Offsets;
  readonly lines: Offsets;
  /** The rows in which a quotation mark is left open. */
  readonly unclosed = new Set<number>();
  /** The rows that go on past a line break inside quotation marks. */
  readonly multiline = new Set<number>();
  private line = 1;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly separator: number,
  ) {
    this.bounds = new Offsets(bytes.length);
    this.firstBounds = new Offsets(bytes.length);
    this.lines = new Offsets(bytes.length);
    this.firstBounds.push(0, 0);
  }

  /** Passes over the lines before `line`, whatever they hold, and returns where it starts. */
  skipTo(line: number): number {
    let at = 0;
    while (at < this.bytes.length && this.line < line) at = this.endsLine(at) ? this.afterBreak(at) : at + 1;
    return at;
  }

  /** Scans up to `count` lines and returns where the next starts. An empty line gives no row. */
  scanLines(from: number, count: number): number {
    let at = from;
    for (let left = count; left > 0 && at < this.bytes.length; left--) {
      if (!this.endsLine(at)) at = this.scanRow(at);
      at = this.afterBreak(at);
    }
    return at;
  }

  private scanRow(start: number): number {
    const { bytes, bounds, separator } = this;
    this.lines.push(this.line, start);
    bounds.push(start, start);
    let at = nextMark(bytes, start, separator);
    while (!this.endsLine(at)) {
      if (bytes[at] === QUOTE) at = this.afterQuote(at, start);
      else if (separator === SPACE) at = this.afterGap(at, start);
      else if (bytes[at++] === separator) bounds.push(at, at);
      at = nextMark(bytes, at, separator);
    }
    bounds.push(at + 1, at);
    this.firstBounds.push(bounds.length, at);
    return at;
  }

  private endsLine(at: number): boolean {
    return at >= this.bytes.length || this.bytes[at] === NEWLINE || this.bytes[at] === RETURN;
  }

  private afterBreak(at: number): number {
    this.line++;
    return at + 1 < this.bytes.length && this.bytes[at] === RETURN && this.bytes[at + 1] === NEWLINE ? at + 2 : at + 1;
  }

  private afterBlanks(from: number): number {
    const { bytes } = this;
    let at = from;
    while (at < bytes.length && (bytes[at] === SPACE || (bytes[at] === TAB && this.separator !== TAB))) at++;
    return at;
  }

  /** Blanks separate cells, except at either end of the row. */
  private afterGap(at: number, rowStart: number): number {
    const next = this.afterBlanks(at);
    if (next === at) return at + 1;
    if (at !== rowStart && !this.endsLine(next)) this.bounds.push(next, next);
    return next;
  }

  private endsCell(after: number): boolean {
    const at = this.afterBlanks(after);
    return this.endsLine(at) || (this.separator === SPACE ? at > after : this.bytes[at] === this.separator);
  }

  /** CSV doubles a quotation mark inside a cell, but R's write.table puts a backslash before it. */
  private isEscaped(quote: number): boolean {
    if (this.bytes[quote - 1] !== BACKSLASH || this.endsLine(quote + 1)) return false;
    if (this.separator === SPACE) return true;
    return !this.endsCell(quote + 1) && (this.separator === TAB || this.bytes[quote + 1] !== QUOTE);
  }

  /** A quotation mark has a meaning only at the start of a cell. */
  private afterQuote(opening: number, rowStart: number): number {
    if (this.afterBlanks(this.bounds.values[this.bounds.length - 1]) !== opening) return opening + 1;
    const next = nextMark(this.bytes, opening + 1, QUOTE);
    if (next < this.bytes.length && this.bytes[next] === QUOTE && !this.isEscaped(next) && this.endsCell(next + 1))
      return next + 1;
    return this.afterQuotedText(opening, this.bytes[rowStart] === HASH);
  }

  /**
   * Stray quotation marks are forgiven within one line only: across lines they mean that an unclosed cell is about to
   * swallow the rows below it. Nor does a cell of a comment go on past its line.
   */
  private afterQuotedText(opening: number, isComment: boolean): number {
    const { bytes, line } = this;
    let stray = -1;
    for (let at = nextMark(bytes, opening + 1, QUOTE); at < bytes.length; at = nextMark(bytes, at, QUOTE)) {
      if (this.endsLine(at)) {
        if (stray >= 0 || isComment) break;
        at = this.afterBreak(at);
      } else if (bytes[at++] === QUOTE) {
        if (this.isEscaped(at - 1)) continue;
        if (this.endsCell(at)) {
          if (this.line > line) this.multiline.add(this.lines.length - 1);
          return at;
        }
        if (bytes[at] === QUOTE) at++;
        else if (this.line > line) break;
        else if (stray < 0) stray = at;
      }
    }
    this.line = line;
    if (stray < 0) this.unclosed.add(this.lines.length - 1);
    return Math.max(stray, opening + 1);
  }
}

/** The next separator, quotation mark or control character. */
function nextMark(bytes: Uint8Array, from: number, separator: number): number {
  let at = from;
  for (; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === separator || (byte <= QUOTE && (byte < SPACE || byte === QUOTE))) break;
  }
  return at;
}
