import { lineList, plural, shown, type FileLog } from "../file-log";
import { checkCount, LIMITS } from "../limits";
import type { Grid } from "./grid";
import { isBlank, isComment, isValue } from "./header";
import type { Table } from "./table";

export interface Layout {
  /** One for each cell of a row. */
  readonly names: readonly string[];
  /** The first row of the grid below the header. */
  readonly from: number;
  /** The header as written, to know it again where two files were joined. */
  readonly header?: readonly string[];
  /** How many of the last cells a row may lack. */
  readonly optional?: number;
  /** Whether a row may go on after the last name. */
  readonly openEnded?: boolean;
}

const TOTALS = /^(grand )?(totals?|sum|summe|gesamt|mean|average|count|合計|合计|итого):?$/i;
const MARKUP = /^(<\/?\w+>\s*)+$|^STOP$/;

/** The events of a grid as a table. Every other row is a blank, a comment or a header, or else is reported. */
export function tableFrom(grid: Grid, layout: Layout, log: FileLog): Pick<Table, "lines" | "columns"> {
  const { names } = layout;
  checkCount(log.file, names.length, LIMITS.columns, "columns");
  const units = unitsRow(grid, layout);
  const from = units ? layout.from + 1 : layout.from;
  const rows = eventRows(grid, layout, from, footerStart(grid, from, log), log);
  checkCount(log.file, rows.length, LIMITS.events, "events");
  return {
    lines: rows.map((row) => grid.line(row)),
    columns: names.map((name, index) => ({ name, unit: units?.[index], cell: grid.column(index, rows) })),
  };
}

const UNIT = /^[([]?(-|°.*|deg.*|km|m|s|ms|sec.*|days?|utc.*|gmt|jst|[ymdhs]{2,4}[-/:.].*)[)\]]?$/i;

function unitsRow(grid: Grid, { from, header }: Layout): string[] | undefined {
  if (!header || from >= grid.count) return undefined;
  const cells = grid.cells(from);
  const units = cells.filter((cell) => UNIT.test(cell)).length;
  const isUnits = units > 0 && 2 * units >= cells.filter(Boolean).length && !cells.some(isValue);
  return isUnits ? cells : undefined;
}

/** Totals and notes below the last event. */
function footerStart(grid: Grid, from: number, log: FileLog): number {
  let values = 0;
  for (let row = from; row < Math.min(grid.count, from + 5); row++) {
    if (!isComment(grid.cells(row))) values = Math.max(values, grid.cells(row).filter(isValue).length);
  }
  const notes: number[] = [];
  let end = grid.count;
  for (; end > from; end--) {
    const cells = grid.cells(end - 1);
    if (isBlank(cells) || MARKUP.test(cells.join(""))) continue;
    const first = cells.find(Boolean) ?? "";
    const own = cells.filter(isValue).length;
    const isNote = !/\d/.test(first) && 2 * own < values;
    if (isComment(cells) ? own >= Math.max(1, values - 1) : !isNote && !TOTALS.test(first)) break;
    if (!isComment(cells)) notes.unshift(end - 1);
    if (notes.length > 50) return grid.count;
  }
  if (notes.length > 0) {
    const lines = notes.map((row) => grid.line(row));
    const text = shown(grid.cells(notes[0]).filter(Boolean).join(" "));
    log.warning("ignored-lines", lines[0], `${text} was taken for a footer, not an event (${lineList(lines)}).`);
  }
  return end;
}

function eventRows(grid: Grid, layout: Layout, from: number, to: number, log: FileLog): Uint32Array {
  const width = layout.names.length;
  const header = layout.header?.filter(Boolean).join() ?? "";
  // A repeated header passes the quick test if it holds a digit.
  const quick = !/\d/.test(header);
  const rows = new Uint32Array(Math.max(0, to - from));
  const commentedOut: number[] = [];
  let count = 0;
  const headerColumn = layout.header?.findIndex(Boolean) ?? 0;
  const leading = quick
    ? undefined
    : grid.column(
        headerColumn,
        rows.map((_, index) => from + index),
      );
  for (let row = from; row < to; row++) {
    if (grid.isOrdinary(row, width) && !(leading && leading(row - from) === layout.header?.[headerColumn])) {
      rows[count++] = row;
      continue;
    }
    const cells = grid.cells(row);
    if (isBlank(cells) || cells.filter(Boolean).join() === header) continue;
    if (isComment(cells) && !isEventLike(cells, width)) {
      if (cells.length === width && cells.filter(isValue).length > 1) commentedOut.push(grid.line(row));
      continue;
    }
    const fault = grid.damage(row) ?? widthFault(cells, layout);
    if (fault) log.badRow(grid.line(row), () => fault);
    else rows[count++] = row;
  }
  if (commentedOut.length > 0) {
    const message = `Rows that start with # are comments, and were not read as events (${lineList(commentedOut)}).`;
    log.warning("ignored-lines", commentedOut[0], message);
  }
  return rows.subarray(0, count);
}

/** "#N/A", "#REF!" and "#1042" start rows, not comments. */
const isEventLike = (cells: readonly string[], width: number) =>
  cells.length === width && /^#(N\/A|[A-Z/0]+[!?]|#{3,}|\d+)$/.test(cells[0]);

/** A short row may have been cut in the middle of a number, and a long one has its cells in the wrong columns. */
function widthFault(cells: readonly string[], { names, optional = 0, openEnded }: Layout): string | undefined {
  const needed = names.findLastIndex(Boolean) + 1 - optional;
  const hasExtra = !openEnded && cells.slice(names.length).some(Boolean);
  if (cells.length >= needed && !hasExtra) return undefined;
  const cause = hasExtra ? "A cell that holds the separator needs quotation marks." : "It may have been cut short.";
  return `The row ${shown(cells.join(" "))} has ${plural(cells.length, "cell")}, not ${needed}. ${cause}`;
}

/** Rows above the header that look like events, as when a file was sorted together with its header. */
export function reportEventsAbove(
  rows: readonly { line: number; cells: readonly string[] }[],
  width: number,
  log: FileLog,
) {
  for (const { line, cells } of rows) {
    const values = cells.filter(isValue).length;
    if (cells.length !== width || isComment(cells) || values < 2 || (values < 3 && values < width)) continue;
    log.badRow(line, () => `The row ${shown(cells.join(" "))} stands above the header, which should come first.`);
  }
}
