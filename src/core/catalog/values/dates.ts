import { lineList, shown } from "../file-log";
import { unitOf } from "../tables/column-names";
import type { Column } from "../tables/table";
import { zoneOffset } from "./calendar";
import { dayOf, isoClock, isoDay, readClock, writtenDate, type DateOrder, type WrittenDate } from "./date-text";
import { isMissing } from "./numbers";
import type { Reading } from "./reading";

const ORDER_NAMES = { dmy: "day/month/year", mdy: "month/day/year", ymd: "year/month/day" };

/** Instants from a column of dates, each with its own time of day or with one from `clock`. */
export function readDates(reading: Reading, date: Column, clock?: Column): Float64Array {
  const values = new Float64Array(reading.count);
  const offset = headerOffset(reading, clock ? [date, clock] : [date]);
  const spelled = new SpelledDates(reading, date);
  for (let row = 0; row < values.length; row++) {
    const text = date.cell(row);
    let instant = NaN;
    if (text.length === 10) instant = isoDay(text) - (clock ? 0 : offset);
    else if (!clock && (text[10] === "T" || text[10] === " ")) instant = isoDay(text) + isoClock(text, 11, offset);
    if (Number.isNaN(instant)) instant = spelled.read(row, clock ? undefined : offset);
    values[row] = instant;
  }
  if (clock) addClock(reading, values, clock, offset);
  return values;
}

/** The zone that a header such as "Time (JST)" gives to times that name none. */
export function headerOffset(reading: Reading, columns: readonly Column[]): number {
  for (const column of columns) {
    const unit = unitOf(column);
    const offset = zoneOffset(unit);
    if (!Number.isNaN(offset)) return offset;
    if (!/^([a-z]{1,3}[sd]t|lt|local.*)$/.test(unit)) continue;
    const message = `The zone of the column ${shown(column.name)} is not known, so its times were read as UTC.`;
    reading.log.warning("assumed-reading", undefined, `${message} To convert them, write it like "Time (UTC+8)".`);
  }
  return 0;
}

export function addClock(reading: Reading, values: Float64Array, clock: Column, offset: number): void {
  const digitsOnly = reading.sample(clock).filter((text) => /^\d+(\.\d*)?$/.test(text));
  const hasSeconds = /ss/.test(unitOf(clock)) || digitsOnly.some((text) => /^\d{5}/.test(text));
  const padded = (whole: string) => whole.padStart(hasSeconds ? 6 : 4, "0");
  const compact = 2 * digitsOnly.length > reading.sample(clock).length;
  const absent: number[] = [];
  for (let row = 0; row < values.length; row++) {
    const text = clock.cell(row);
    let time = isoClock(text, 0, offset);
    if (Number.isNaN(time)) time = readClock(compact ? text.replace(/^\d+(?!\d*:)/, padded) : text, offset, compact);
    if (Number.isNaN(time) && isMissing(text)) {
      absent.push(reading.table.lines[row]);
      time = -offset;
    }
    if (Number.isNaN(time)) reading.fail(row, clock, "a time of day such as 17:33:49");
    values[row] += time;
  }
  warnOfMissingParts(reading, clock, absent);
}

export function warnOfMissingParts(reading: Reading, column: Column, lines: readonly number[]): void {
  if (lines.length === 0) return;
  const message = `The column ${shown(column.name)} has no value on ${lineList(lines)}, and counts as zero there.`;
  reading.log.warning("assumed-reading", lines[0], `${message} Fill it in if the order of those events matters.`);
}

/** Reads the dates of a column that are not in ISO form. The whole column decides the order of day and month. */
class SpelledDates {
  private order?: DateOrder;
  private shortYears?: boolean;

  constructor(
    private readonly reading: Reading,
    private readonly column: Column,
  ) {}

  /** Without `offset`, the time of day comes from another column, and this one may only say midnight. */
  read(row: number, offset: number | undefined): number {
    const date = writtenDate(this.column.cell(row));
    if (!date) return this.fail(row, "a date such as 2019-07-04 or 2019-07-04T17:33:49");
    if (date.short && !(this.shortYears ??= this.allowShortYears(row))) {
      return this.fail(row, "a date with a four-digit year, like the others (the year 79 is 0079)");
    }
    const order = date.orders.length === 1 ? date.orders[0] : (this.order ??= this.chooseOrder(row));
    const day = date.orders.includes(order) ? dayOf(date, order) : NaN;
    if (Number.isNaN(day)) return this.fail(row, `a day of the calendar, read as ${ORDER_NAMES[order]}`);
    const time = date.clock === "" ? -(offset ?? 0) : readClock(date.clock, offset ?? 0, true);
    if (Number.isNaN(time)) return this.fail(row, "a date with a time such as 17:33:49, 5:33 PM or 10:33:49-07:00");
    return offset === undefined && time !== 0 ? this.fail(row, "a date alone") : day + time;
  }

  private fail(row: number, expected: string): number {
    this.reading.fail(row, this.column, expected);
    return NaN;
  }

  private *dates(): Generator<[row: number, date: WrittenDate]> {
    for (let row = 0; row < this.reading.count; row++) {
      const date = writtenDate(this.column.cell(row));
      if (date) yield [row, date];
    }
  }

  private allowShortYears(row: number): boolean {
    for (const [, date] of this.dates()) if (!date.short) return false;
    const message = `Two-digit years, as in ${this.quote(row)}, were read as 1969 to 2068.`;
    this.reading.log.warning("assumed-reading", this.line(row), `${message} Write four digits to be sure.`);
    return true;
  }

  private chooseOrder(firstRow: number): DateOrder {
    const stated = this.reading.options.dates ?? orderInHeader(this.column);
    if (stated) return stated;
    const ruledOut = new Map<DateOrder, number>();
    let doubt: [row: number, date: WrittenDate] | undefined;
    for (const [row, date] of this.dates()) {
      if (date.orders.length === 1) continue;
      const possible = date.orders.filter((order) => !Number.isNaN(dayOf(date, order)));
      if (possible.length === 0) continue;
      for (const order of ALL_ORDERS) if (!possible.includes(order) && !ruledOut.has(order)) ruledOut.set(order, row);
      if (!doubt && new Set(possible.map((order) => dayOf(date, order))).size > 1) doubt = [row, date];
    }
    const left = ALL_ORDERS.filter((order) => !ruledOut.has(order));
    if (left.length === 0) return this.refuseMixed(ruledOut.get("dmy") ?? firstRow, ruledOut.get("mdy") ?? firstRow);
    return left.length === 1 || !doubt ? left[0] : this.settleDoubt(left, ...doubt);
  }

  /** No country writes month.day.year with dots. */
  private settleDoubt(orders: readonly DateOrder[], row: number, date: WrittenDate): DateOrder {
    const { log } = this.reading;
    if (date.dotted && !date.short) {
      const message = `Dates with dots, as in ${this.quote(row)}, were read as day.month.year.`;
      log.warning("assumed-reading", this.line(row), `${message} Confirm it with the catalog option dates = "dmy".`);
      return "dmy";
    }
    const readings = orders.map((order) => ORDER_NAMES[order]).join(" or ");
    const options = orders.map((order) => `dates = "${order}"`).join(" or ");
    const message = `${this.quote(row)} may be ${readings}, and no other row tells. Add the catalog option ${options}.`;
    return log.refuse("ambiguous-dates", this.line(row), message);
  }

  private refuseMixed(notDayFirst: number, notMonthFirst: number): never {
    const message =
      `${this.quote(notDayFirst)} cannot be day/month/year, and ${this.quote(notMonthFirst)} on line ` +
      `${this.line(notMonthFirst)} cannot be month/day/year. Write all the dates in one order.`;
    return this.reading.log.refuse("ambiguous-dates", this.line(notDayFirst), message);
  }

  private quote(row: number): string {
    return shown(this.column.cell(row));
  }

  private line(row: number): number {
    return this.reading.table.lines[row];
  }
}

const ALL_ORDERS: readonly DateOrder[] = ["dmy", "mdy", "ymd"];

/** As in "Date (dd/mm/yyyy)". */
function orderInHeader(column: Column): DateOrder | undefined {
  const letters = /^(d+|m+|y+)\W(d+|m+|y+)\W(d+|m+|y+)/.exec(unitOf(column))?.slice(1);
  return ALL_ORDERS.find((order) => order === letters?.map((field) => field[0]).join(""));
}
