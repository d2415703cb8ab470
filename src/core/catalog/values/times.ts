import { shown } from "../file-log";
import { columnsNamed, keyOf, unitOf, wordsOf } from "../tables/column-names";
import type { Column } from "../tables/table";
import type { Catalog } from "../types";
import { dayOf, readClock, writtenDate } from "./date-text";
import { readDates } from "./dates";
import { isNumber } from "./numbers";
import { readNumericTimes, refuseSerialNumbers } from "./numeric-times";
import type { Reading } from "./reading";
import { addClockParts, findClockParts, findDateParts, readDateParts } from "./split-dates";

/** What a column mostly holds: a date with a time of day, a date alone, a time of day alone, a number, no digit. */
type Content = "stamp" | "date" | "clock" | "number" | "words" | "other";

interface Candidate {
  readonly column: Column;
  readonly content: Content;
}

/** Finds the events' times by the names of the columns and by what they hold. */
export function readTimes(reading: Reading): Catalog["time"] {
  const named = reading.namedFor("t");
  if (named) return fromNamed(reading, candidate(reading, named));
  const usual = columnsNamed(reading.free, "time", "date", "epoch", "decimalYear")
    .map((column) => candidate(reading, column))
    .filter(isAboutTime);
  const first = (content: Content) =>
    reading.best(
      "t",
      usual.filter((each) => each.content === content).map((each) => each.column),
    );
  const [stamp, date, clock, number] = [first("stamp"), first("date"), first("clock"), first("number")];
  const parts = findDateParts(reading.free);

  if (number && reading.hints.dates === false) return readNumericTimes(reading, number);
  if (stamp) return fromDates(reading, stamp);
  if (parts && (parts.hour || !date)) {
    const ownClock = parts.hour ? undefined : (clock ?? compactClock(reading, usual));
    reading.take(
      "t",
      [...Object.values(parts), ownClock].filter((column) => column !== undefined),
    );
    return { dates: true, values: readDateParts(reading, parts, ownClock) };
  }
  if (date) return fromDayAndClock(reading, date, clock ?? compactClock(reading, usual), number);
  if (clock) return fromClock(reading, clock, number);
  if (number) return readNumericTimes(reading, number);
  // Reading a column of unknown content as dates reports its cells.
  return usual.length > 0 ? fromDates(reading, usual[0].column) : fromUnusualNames(reading);
}

/** Neither "morning" nor an empty column is a time, and "data" and "datum" mean dates only in other languages. */
function isAboutTime({ column, content }: Candidate): boolean {
  return /^dat(a|um)$/.test(keyOf(column)) ? content === "date" || content === "stamp" : content !== "words";
}

function candidate(reading: Reading, column: Column): Candidate {
  if (reading.count === 0) {
    return { column, content: (reading.hints.dates ?? keyOf(column) !== "t") ? "stamp" : "number" };
  }
  const contents = reading.sample(column).map(contentOf);
  const share = (...kinds: Content[]) => contents.filter((content) => kinds.includes(content)).length;
  // 20190704 is a date only if all its neighbours are, and numbers are not asked for.
  const digitsOnly = reading.sample(column).every(isNumber);
  const plain = share("number") > 0 || reading.hints.dates === false || (keyOf(column) === "t" && !reading.hints.dates);
  if (contents.length > 0 && digitsOnly && plain) return { column, content: "number" };
  const most = Math.max(share("stamp", "date"), share("clock"), share("number"));
  if (most === 0) return { column, content: /\d/.test(reading.sample(column).join("")) ? "other" : "words" };
  if (share("stamp", "date") === most) return { column, content: share("stamp") > 0 ? "stamp" : "date" };
  return { column, content: share("clock") === most ? "clock" : "number" };
}

function contentOf(text: string): Content {
  const date = writtenDate(text);
  const time = date?.clock ? readClock(date.clock, 0, true) : 0;
  const isReal = date?.orders.some((order) => !Number.isNaN(dayOf(date, order) + time));
  if (isNumber(text) && !(isReal && /^(1[89]|20)\d{6}|^\d\d?\.\d\d?\./.test(text))) return "number";
  if (date) return time === 0 ? "date" : "stamp";
  return /^\d+ ?(:|h\d|[ap]m)/i.test(text) ? "clock" : "other";
}

/** A time of day written as 1733 or 173349 shows by its header or by its leading zeros. */
function compactClock(reading: Reading, candidates: readonly Candidate[]): Column | undefined {
  return candidates.find(({ column, content }) => {
    if (content !== "number") return false;
    if (/hhmm/.test(unitOf(column)) || ["acqtime", "timeocc"].includes(keyOf(column))) return true;
    const cells = reading.sample(column);
    return cells.every((text) => /^(\d{4}|\d{6}(\.\d*)?)$/.test(text)) && cells.some((text) => text.startsWith("0"));
  })?.column;
}

function fromDates(reading: Reading, date: Column, clock?: Column): Catalog["time"] {
  reading.take("t", clock ? [date, clock] : [date]);
  return { dates: true, values: readDates(reading, date, clock) };
}

function fromDayAndClock(reading: Reading, date: Column, clock?: Column, number?: Column): Catalog["time"] {
  if (clock) return fromDates(reading, date, clock);
  if (number && columnsNamed([number], "epoch", "decimalYear").length > 0) return readNumericTimes(reading, number);
  if (number && keyOf(number) !== "t") {
    const message =
      `Beside the dates in ${shown(date.name)}, the column ${shown(number.name)} holds numbers such as ` +
      `${shown(reading.sample(number)[0])}. If they are times of day, name it "time (hhmm)". Otherwise choose with ` +
      `the catalog option t = ${shown(date.name)} or t = ${shown(number.name)}.`;
    reading.log.refuse("ambiguous-column", reading.table.lines[0], message);
  }
  const unreadable = columnsNamed(reading.free, "time").find(
    (column) => candidate(reading, column).content === "other",
  );
  if (unreadable) return fromDates(reading, date, unreadable);
  const parts = findClockParts(reading.free);
  const values = readDates(reading, date);
  if (parts) addClockParts(reading, values, parts);
  else warnOfUnusedClock(reading, date);
  reading.take(
    "t",
    [date, ...Object.values(parts ?? {})].filter((column) => column !== undefined),
  );
  return { dates: true, values };
}

function warnOfUnusedClock(reading: Reading, date: Column): void {
  const clock = reading.free.find((column) => candidate(reading, column).content === "clock");
  if (!clock) return;
  const message = `Events are at midnight of ${shown(date.name)}, though ${shown(clock.name)} holds times of day.`;
  const remedy = `To use those, name the two columns "date" and "time".`;
  reading.log.warning("assumed-reading", undefined, `${message} ${remedy}`);
}

/** The dates that go with times of day are in a column that has an unusual name, or that cannot be read. */
function fromClock(reading: Reading, clock: Column, number?: Column): Catalog["time"] {
  if (number && columnsNamed([number], "date").length > 0) refuseSerialNumbers(reading, number);
  if (number) return readNumericTimes(reading, number);
  const others = reading.free.filter((column) => column !== clock);
  const dates = others.filter((column) => candidate(reading, column).content === "date");
  const date = columnsNamed(others, "date").at(0) ?? (dates.length === 1 ? dates[0] : undefined);
  if (date) return fromDates(reading, date, clock);
  const message =
    `${shown(reading.sample(clock)[0])} in the column ${shown(clock.name)} has no date. Add a column called "date". ` +
    "If a spreadsheet has cut the dates off, format the column as yyyy-mm-dd hh:mm:ss.000 and save it again.";
  return reading.log.refuse("missing-column", reading.table.lines[0], message);
}

/** The column of the option `t`, with the partner that its name implies: "onset_date" goes with "onset_time". */
function fromNamed(reading: Reading, { column, content }: Candidate): Catalog["time"] {
  if (content === "number") return readNumericTimes(reading, column);
  const stem = (each: Column) => keyOf(each).replace(/date|time|utc|dt$|tm$/g, "");
  const partner = (wanted: Content) =>
    reading.free.find((each) => stem(each) === stem(column) && candidate(reading, each).content === wanted);
  const clock = content === "date" ? partner("clock") : undefined;
  if (content === "date" && !clock) warnOfUnusedClock(reading, column);
  if (content !== "clock") return fromDates(reading, column, clock);
  const date = partner("date");
  return date ? fromDates(reading, date, column) : fromClock(reading, column);
}

const BOOKKEEPING = /updat|modif|creat|export|download|birth/;

/** One column of dates will do under any name that speaks of time, and under any name at all if dates are wanted. */
function fromUnusualNames(reading: Reading): Catalog["time"] {
  const wanted = reading.hints.dates === true;
  const speaksOfTime = (column: Column) => wordsOf(column).some((word) => /^(date|time|datetime|day|dt)$/.test(word));
  const dated = reading.free
    .filter((column) => (wanted || speaksOfTime(column)) && !BOOKKEEPING.test(keyOf(column)))
    .map((column) => candidate(reading, column))
    .filter(({ content }) => reading.count > 0 && (content === "stamp" || content === "date"));
  if (dated.length === 1) return fromNamed(reading, dated[0]);
  if (dated.length > 1) {
    const options = dated.map(({ column }) => `t = ${shown(column.name)}`).join(" or ");
    const message = `Several columns hold dates. Say which is the events' time, with the catalog option ${options}.`;
    if (reading.hints.dates !== undefined) reading.log.refuse("ambiguous-column", undefined, message);
    reading.log.warning("ambiguous-column", undefined, message);
    return undefined;
  }
  const counts = columnsNamed(reading.free, "count");
  if (counts.length !== 1 || candidate(reading, counts[0]).content !== "number") return undefined;
  const month = columnsNamed(reading.free, "month").at(0);
  if (!month) return readNumericTimes(reading, counts[0]);
  const message = `${shown(counts[0].name)} and ${shown(month.name)} make no whole date, so the events have no times.`;
  reading.log.warning("assumed-reading", undefined, `${message} Add the missing one of year, month and day.`);
  return undefined;
}
