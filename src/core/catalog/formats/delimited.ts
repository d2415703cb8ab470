import type { CatalogOptions } from "../../language/checked";
import type { Source } from "../bytes/source";
import { shown, type FileLog } from "../file-log";
import { reportEventsAbove, tableFrom } from "../tables/body";
import { parseName } from "../tables/column-names";
import { findHeader, isBlank, isComment, isValue } from "../tables/header";
import { lineSplitter, SEPARATORS, TextGrid, type Separator } from "../tables/splitter";
import type { Column, Table } from "../tables/table";

/** Agencies' tables need no reader of their own; their tell-tale columns only give the format a name. */
const AGENCIES: readonly (readonly [format: string, keys: readonly string[]])[] = [
  ["USGS ComCat CSV", ["magtype", "nst", "dmin", "net"]],
  ["FDSN text", ["eventid", "contributorid", "magauthor"]],
  ["GeoNet CSV", ["publicid", "origintime", "modificationtime"]],
  ["EMSC CSV", ["regionname", "eqid"]],
  ["ISC-GEM CSV", ["smajax", "sminax", "mw"]],
  ["HORUS table", ["ho", "mi", "se", "sigmw"]],
  ["pyCSEP CSV", ["timestring", "catalogid"]],
];

const SEPARATED = {
  ",": "CSV",
  ";": "CSV with semicolons",
  "\t": "tab-separated text",
  "|": "text separated by |",
  " ": "space-separated text",
};

/** Any text table with a row of column names. */
export function readDelimited(source: Source, options: CatalogOptions): Table | undefined {
  const { head, log } = source;
  const splitters = SEPARATORS.map((separator) => lineSplitter(head, separator));
  const header = findHeader(head.length, splitters, options);
  if (!header || (!header.fits && header.known < 2 && head.slice(header.index + 1).some((line) => /\d/.test(line))))
    return undefined;
  const separator =
    header.names.length === 1 ? separatorOfOneColumn(head.slice(header.index + 1)) : SEPARATORS[header.splitter];
  const split = splitters[header.splitter];
  const above = head.slice(0, header.index).map((_, index) => ({ line: index + 1, cells: split(index) }));
  reportEventsAbove(above, header.names.length, log);

  const grid = new TextGrid(source.bytes, separator, { fromLine: header.index + 2, log });
  const sample = firstRows(grid);
  const written = separator === " " ? joinUnits(header.names) : header.names;
  const names = withRowNames(separator === " " ? withClockColumns(written, sample) : written, sample, grid, log);
  const table = tableFrom(grid, { names, from: 0, header: split(header.index) }, log);
  const keys = new Set(names.map((name) => parseName(name).key));
  const format = AGENCIES.find(([, telling]) => telling.every((key) => keys.has(key)))?.[0] ?? SEPARATED[separator];
  return { format, lines: table.lines, columns: joinClockColumns(table.columns) };
}

/** One column is never split, unless R has put row names before it. */
function separatorOfOneColumn(lines: readonly string[]): Separator {
  return /^"[^"]*" \S/.test(lines[0] ?? "") ? " " : "\t";
}

function firstRows(grid: TextGrid): string[][] {
  const rows = Array.from({ length: Math.min(grid.count, 20) }, (_, row) => grid.cells(row));
  return rows.filter(
    (cells) => !isBlank(cells) && !isComment(cells) && 3 * cells.filter(isValue).length >= Math.min(cells.length, 4),
  );
}

const inMost = (rows: readonly string[][], test: (cells: string[]) => boolean) =>
  2 * rows.filter(test).length > rows.length;

/** Splitting at spaces makes two names of "Depth (km)", and an empty one of a leading "# ". */
function joinUnits(names: readonly string[]): string[] {
  const joined: string[] = [];
  for (const name of names[0] === "" ? names.slice(1) : names) {
    if (/^[([]/.test(name) && joined.length > 0) joined[joined.length - 1] += ` ${name}`;
    else joined.push(name);
  }
  return joined;
}

/** Stands for the second half of a date and time that the space between them has split. No header can hold it. */
const CLOCK_HALF = "\0";

function withClockColumns(names: readonly string[], sample: readonly string[][]): readonly string[] {
  if (!inMost(sample, (cells) => cells.length > names.length)) return names;
  const isStampAt = (cells: string[], at: number) =>
    /^\d+[-/.]\w+[-/.]\d+$/.test(cells[at] ?? "") && /^\d+:\d/.test(cells[at + 1] ?? "");
  const result: string[] = [];
  const extra = Math.max(...sample.map((cells) => cells.length)) - names.length;
  for (const [index, name] of names.entries()) {
    result.push(name);
    // With "date time" in the header, the two halves have a name each, perhaps one cell off because of row names.
    const ownColumn =
      /time|hora|zeit/i.test(names[index + 1] ?? "") || /date|fecha|datum/i.test(names[index - 1] ?? "");
    const at = result.length - 1;
    if (at - index < extra && !ownColumn && inMost(sample, (cells) => isStampAt(cells, at))) result.push(CLOCK_HALF);
  }
  return result;
}

function joinClockColumns(columns: readonly Column[]): Column[] {
  return columns.flatMap((column, index) => {
    const next = columns.at(index + 1);
    if (column.name === CLOCK_HALF) return [];
    return next?.name === CLOCK_HALF ? { ...column, cell: (row) => `${column.cell(row)} ${next.cell(row)}` } : column;
  });
}

/** R's write.table and pandas' printed frames name every column but the first. */
function withRowNames(names: readonly string[], sample: readonly string[][], grid: TextGrid, log: FileLog) {
  if (!inMost(sample, (cells) => cells.length === names.length + 1) || sample.every((cells) => cells.at(-1) === "")) {
    return names;
  }
  const labels = sample.map((cells) => cells[0]);
  if (new Set(labels).size < labels.length || !labels.every((label) => /^\d+$/.test(label) || !isValue(label))) {
    return names;
  }
  const counts = labels.every((label, row) => Number(label) === Number(labels[0]) + row) && Number(labels[0]) <= 1;
  if (!counts && !grid.startsWithQuote(0)) {
    const message = `Rows have one cell more than the header, so the first (${shown(labels[0])}) was taken for a row name.`;
    log.warning("assumed-reading", grid.line(0), `${message} If it is not, give every column a name.`);
  }
  return ["", ...names];
}
