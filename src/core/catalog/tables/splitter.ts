// Written by hand because CSV libraries make a string of every cell, which for a million ComCat rows is over a
// gigabyte. This keeps only where each cell ends, and decodes a column when it is asked for.
import { utf8 } from "../bytes/encoding";
import type { FileLog } from "../file-log";
import { checkCount, LIMITS } from "../limits";
import type { Grid } from "./grid";

/** A space stands for any run of spaces and tabs. */
export type Separator = "," | ";" | "\t" | "|" | " ";
export const SEPARATORS: readonly Separator[] = ["\t", ";", ",", "|", " "];

const [TAB, NEWLINE, RETURN, SPACE, QUOTE, HASH, BACKSLASH] = [9, 10, 13, 32, 34, 35, 92];
const [HAS_DIGIT, COMMENT, UNCLOSED] = [1, 2, 4];
const BLOCK_ROWS = 512;

class Offsets {
  values = new Uint32Array(16);
  length = 0;

  /** With `done` of `total` bytes read, a long list can be given its final size instead of being doubled. */
  push(value: number, done: number, total: number): void {
    if (this.length === this.values.length) {
      const projected = Math.ceil((1.05 * this.length * total) / (done + 1));
      const larger = new Uint32Array(Math.min(64 * this.length, Math.max(projected, Math.ceil(1.25 * this.length))));
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }
}

export class TextGrid implements Grid {
  /** Each cell runs from one bound to the byte before the next. */
  private readonly bounds = new Offsets();
  private readonly firstBounds = new Offsets();
  private readonly lines = new Offsets();
  private readonly flags = new Offsets();
  private readonly separator: number;
  private nextLine = 1;

  /** Lines before `fromLine` are passed over whatever they hold. Empty lines give no row. */
  constructor(
    private readonly bytes: Uint8Array,
    separator: Separator,
    { fromLine = 1, log }: { fromLine?: number; log?: FileLog } = {},
  ) {
    this.separator = separator.charCodeAt(0);
    let at = 0;
    while (at < bytes.length) {
      const byte = bytes[at];
      if (byte === NEWLINE || byte === RETURN) {
        if (byte === NEWLINE || bytes[at + 1] !== NEWLINE) this.nextLine++;
        at++;
      } else if (this.nextLine < fromLine) at++;
      else at = this.scanRow(at);
      if (!log) continue;
      checkCount(log.file, this.lines.length - 1000, LIMITS.events, "events");
      checkCount(log.file, this.bounds.length, LIMITS.tableCells, "cells");
    }
    this.firstBounds.push(this.bounds.length, at, at);
  }

  get count(): number {
    return this.lines.length;
  }

  line(row: number): number {
    return this.lines.values[row];
  }

  cells(row: number): string[] {
    const bounds = this.bounds.values.subarray(this.firstBounds.values[row]);
    return Array.from({ length: Math.min(this.width(row), LIMITS.columns + 1) }, (_, index) =>
      cleaned(utf8.decode(this.bytes.subarray(bounds[index], cellEnd(bounds, index))).replaceAll("\0", "")),
    );
  }

  isOrdinary(row: number, width: number): boolean {
    return this.flags.values[row] === HAS_DIGIT && this.width(row) === width;
  }

  damage(row: number): string | undefined {
    return this.flags.values[row] & UNCLOSED ? "A quotation mark opens a cell and is not closed." : undefined;
  }

  startsWithQuote(row: number): boolean {
    return this.bytes[this.bounds.values[this.firstBounds.values[row]]] === QUOTE;
  }

  column(index: number, rows: Uint32Array): (position: number) => string {
    let [first, block] = [-1, [""]];
    return (position) => {
      const start = position - (position % BLOCK_ROWS);
      if (start !== first) [first, block] = [start, this.decodeBlock(index, rows.subarray(start, start + BLOCK_ROWS))];
      return block[position - start];
    };
  }

  private width(row: number): number {
    return this.firstBounds.values[row + 1] - this.firstBounds.values[row] - 1;
  }

  /** Returns where the row's line break is. */
  private scanRow(start: number): number {
    const { bytes, bounds, separator } = this;
    const { length } = bytes;
    this.firstBounds.push(bounds.length, start, length);
    this.lines.push(this.nextLine, start, length);
    let flags = bytes[this.skipBlanks(start)] === HASH ? COMMENT : 0;
    let at = start;
    for (; ; at++) {
      bounds.push(at, at, length);
      let byte = bytes[at];
      if (byte <= SPACE) byte = bytes[(at = this.skipBlanks(at))];
      if (byte === QUOTE) {
        const end = this.afterQuoted(at, flags & COMMENT);
        if (end < 0) flags |= UNCLOSED;
        for (; at < end; at++) if (bytes[at] >= 48 && bytes[at] <= 57) flags |= HAS_DIGIT;
      }
      for (; at < length; at++) {
        byte = bytes[at];
        if (byte >= 48 && byte <= 57) flags |= HAS_DIGIT;
        else if (byte === separator || (byte <= RETURN && this.endsCell(byte))) break;
      }
      if (separator === SPACE && this.endsLine(this.skipBlanks(at))) at = this.skipBlanks(at);
      if (this.endsLine(at)) break;
    }
    bounds.push(at + 1, at, length);
    this.flags.push(flags, start, length);
    return at;
  }

  private endsLine(at: number): boolean {
    return at >= this.bytes.length || this.bytes[at] === NEWLINE || this.bytes[at] === RETURN;
  }

  private endsCell(byte: number): boolean {
    return byte === this.separator || byte === NEWLINE || byte === RETURN || (byte === TAB && this.separator === SPACE);
  }

  private skipBlanks(from: number): number {
    let at = from;
    while (this.bytes[at] === SPACE || (this.bytes[at] === TAB && this.separator !== TAB)) at++;
    return at;
  }

  /**
   * Where the quoted text that opens at `start` ends, or −1. Stray quotes are forgiven within one line only: across
   * lines they mean that an unclosed cell is about to swallow the rows below it.
   */
  private afterQuoted(start: number, oneLine: number): number {
    const { bytes } = this;
    let [breaks, stray] = [0, -1];
    for (let at = start + 1; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte > QUOTE) continue;
      if (byte === NEWLINE || byte === RETURN) {
        if (stray >= 0 || oneLine) break;
        if (byte === NEWLINE || bytes[at + 1] !== NEWLINE) breaks++;
      } else if (byte === QUOTE) {
        // R's write.table escapes a quote with a backslash.
        const escaped = bytes[at - 1] === BACKSLASH && !this.closes(at + 1);
        if (escaped) continue;
        if (bytes[at + 1] === QUOTE) at++;
        else if (this.closes(at + 1)) {
          this.nextLine += breaks;
          return at + 1;
        } else if (breaks > 0) return -1;
        else if (stray < 0) stray = at + 1;
      }
    }
    return stray;
  }

  private closes(after: number): boolean {
    const at = this.separator === SPACE ? after : this.skipBlanks(after);
    return at >= this.bytes.length || this.endsCell(this.bytes[at]);
  }

  /** Decodes many cells in one call, by copying them end to end with a zero byte after each. */
  private decodeBlock(index: number, rows: Uint32Array): string[] {
    const { bytes } = this;
    const [bounds, firstBounds] = [this.bounds.values, this.firstBounds.values];
    let size = 0;
    let needsCleaning = false;
    for (let position = 0; position < rows.length; position++) {
      const bound = firstBounds[rows[position]] + index;
      if (bound + 1 < firstBounds[rows[position] + 1]) {
        let [start, end] = [bounds[bound], cellEnd(bounds, bound)];
        if (bytes[start] === QUOTE && bytes[end - 1] === QUOTE && isSimple(bytes, start + 1, end - 1)) {
          [start, end] = [start + 1, end - 1];
        } else if (start < end && !(isPlainEdge(bytes[start]) && isPlainEdge(bytes[end - 1]))) needsCleaning = true;
        if (size + end - start + rows.length > scratch.length) growScratch(size + end - start + rows.length);
        for (let at = start; at < end; at++) if (bytes[at] !== 0) scratch[size++] = bytes[at];
      }
      scratch[size++] = 0;
    }
    const cells = utf8.decode(scratch.subarray(0, size)).split("\0");
    return needsCleaning ? cells.map(cleaned) : cells;
  }
}

/** Nothing that could be read as an event is this long, and a block of such cells still fits in a string. */
const LONGEST_CELL = 1 << 16;
const cellEnd = (bounds: Uint32Array, index: number) => Math.min(bounds[index + 1] - 1, bounds[index] + LONGEST_CELL);

let scratch = new Uint8Array(1 << 16);

function growScratch(size: number): void {
  const larger = new Uint8Array(2 * size);
  larger.set(scratch);
  scratch = larger;
}

/** Printable ASCII other than a quote, an apostrophe or an equals sign. */
const isPlainEdge = (byte: number) => byte > 39 && byte < 127 && byte !== 61;

function isSimple(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] === QUOTE) return false;
  return start < end && isPlainEdge(bytes[start]) && isPlainEdge(bytes[end - 1]);
}

/** Also undoes the two guards against spreadsheets, ="text" and '=text. */
function cleaned(cell: string): string {
  const text = cell.trim();
  const quoted = /^=?"(.*)"$/s.exec(text);
  const inner = quoted ? quoted[1].replace(/["\\]"/g, '"').trim() : text;
  return (/^'\s*[=+\-@]/.test(inner) ? inner.slice(1) : inner).replace(/^'([^']*)'$/, "$1");
}

/** Splits single lines, each on first use. */
export function lineSplitter(lines: readonly string[], separator: Separator): (index: number) => string[] {
  const split: string[][] = [];
  return (index) => {
    if (split[index]) return split[index];
    const grid = new TextGrid(new TextEncoder().encode(lines[index]), separator);
    return (split[index] = grid.count > 0 ? grid.cells(0) : []);
  };
}
