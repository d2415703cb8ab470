import type { Column, Table } from "../tables/table";

type DecimalMark = "." | ",";

export const isMissing = (text: string): boolean =>
  text.length <= 4 && /^(|na|n\/a|#n\/a|nan|nat|<na>|null|none|nil|-+|[.?–—])$/i.test(text);

/** A number as programs write it, else NaN. `Number` alone would take "" for 0 and "0x1F" for 31. */
export function plainNumber(text: string): number {
  return text === "" || (text.charCodeAt(0) === 48 && /^0[box]/i.test(text)) ? NaN : Number(text);
}

/** Full-width digits and typographic minus signs as ASCII. */
export function asAscii(text: string): string {
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[\u2212\u2010-\u2013]/g, "-")
    .replace(/\s/g, " ");
}

const SPELLINGS = {
  ".": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[, '’]\d{3})+)(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i,
  ",": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,\d*)?|,\d+)(?:[ed][+-]?\d+)?$/i,
};

/** A number as people write it with that decimal mark, else NaN. */
function spelledNumber(written: string, mark: DecimalMark): number {
  const text = asAscii(written);
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  // Fortran writes 1.5D+03, but "12D3" is a code.
  if (!SPELLINGS[mark].test(text) || /d\d/i.test(text)) return NaN;
  const digits = text.replace(mark === "." ? /[, '’]/g : /[. '’]/g, "");
  return Number(digits.replace(",", ".").replace(/d/i, "e"));
}

export const isNumber = (text: string): boolean =>
  !Number.isNaN(spelledNumber(text, ".")) || !Number.isNaN(spelledNumber(text, ","));

/** The mark that the text proves, by being a number with that one only. "1,234" and "1.234" prove nothing. */
function provenMark(text: string): DecimalMark | undefined {
  const [point, comma] = [!Number.isNaN(spelledNumber(text, ".")), !Number.isNaN(spelledNumber(text, ","))];
  return point === comma ? undefined : point ? "." : ",";
}

export interface Numbers {
  /** NaN where a cell is missing or at fault. */
  readonly values: Float64Array;
  readonly faults: readonly number[];
  /** A row whose value depends on a decimal mark that nothing in the file settles. */
  readonly doubt?: number;
}

interface NumberKind {
  /** Values are below 1,000, so a point or a comma can only be the decimal mark. */
  readonly small: boolean;
  /** Strips units and the like from a cell that is not a plain number. */
  readonly tidy: (text: string) => string;
}

/** Reads a table's columns as numbers, working out the decimal mark from the column, then from the whole table. */
export class NumberReader {
  private tableMarks?: Set<DecimalMark | undefined>;

  constructor(
    private readonly table: Table,
    private readonly chosen?: DecimalMark,
  ) {}

  read(column: Column, { small, tidy }: NumberKind): Numbers {
    const values = new Float64Array(this.table.lines.length);
    const unusual: number[] = [];
    for (let row = 0; row < values.length; row++) {
      const text = column.cell(row);
      if (Number.isNaN((values[row] = plainNumber(text))) && !isMissing(text)) unusual.push(row);
    }
    const cell = (row: number) => tidy(column.cell(row));
    const { mark, doubt } = small ? { mark: undefined, doubt: undefined } : this.markOf(cell, unusual);
    const faults: number[] = [];
    // With decimal commas, a cell that looked plain has a thousands separator or a mistake.
    for (const row of mark === "," ? values.keys() : unusual) {
      if (mark === "," && isMissing(column.cell(row))) continue;
      const text = cell(row);
      values[row] = spelledNumber(text, mark ?? (text.includes(",") ? "," : "."));
      if (Number.isNaN(values[row])) faults.push(row);
    }
    return { values, faults, doubt };
  }

  private markOf(cell: (row: number) => string, unusual: readonly number[]): { mark: DecimalMark; doubt?: number } {
    if (this.chosen) return { mark: this.chosen };
    const withComma = unusual.find((row) => cell(row).includes(",") && isNumber(cell(row)));
    if (withComma === undefined && !this.marksInTable().has(",")) return { mark: "." };
    const votes = { ".": 0, ",": 0 };
    let withPoint: number | undefined;
    for (let row = 0; row < this.table.lines.length && votes["."] + votes[","] < 100; row++) {
      const proven = provenMark(cell(row));
      if (proven) votes[proven]++;
      else if (withPoint === undefined && cell(row).includes(".") && isNumber(cell(row))) withPoint = row;
    }
    if (votes["."] + votes[","] > 0) return { mark: votes[","] > votes["."] ? "," : "." };
    const [point, comma] = [this.marksInTable().has("."), this.marksInTable().has(",")];
    if (withComma === undefined) return { mark: ".", doubt: point ? undefined : withPoint };
    return { mark: comma ? "," : ".", doubt: point === comma ? withComma : undefined };
  }

  /** The marks that the first rows prove. */
  private marksInTable(): Set<DecimalMark | undefined> {
    if (this.tableMarks) return this.tableMarks;
    const rows = [...this.table.lines.subarray(0, 100).keys()];
    const cells = this.table.columns.flatMap((column) => rows.map((row) => column.cell(row)));
    const withCommas = cells.filter((text) => text.includes(","));
    const withPoints = cells.some((text) => text.includes(".") && provenMark(text) === ".");
    return (this.tableMarks = new Set([...withCommas.map(provenMark), withPoints ? "." : undefined]));
  }
}
