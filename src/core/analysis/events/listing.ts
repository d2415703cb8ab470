import type { Catalog, Marks } from "../../catalog/types";
import type { Column } from "../view";

/** Events as they are listed: the rows `order` of these columns. */
export interface Listing extends Pick<Catalog, "time" | "place" | "lines"> {
  readonly marks: Marks;
  readonly order: Uint32Array;
}

/** A field that the catalog lacks is absent, and a missing value is NaN. */
export interface EventRecord {
  time?: string;
  t?: number;
  lon?: number;
  lat?: number;
  x?: number;
  y?: number;
  m?: number;
  depth?: number;
  line?: number;
}

type Field = readonly [name: keyof EventRecord, valueAt: (row: number) => number | string];

const isoTime = (milliseconds: number) => new Date(Math.round(milliseconds)).toISOString();

function fieldsOf({ time, place, marks, lines }: Listing): Field[] {
  const fields: Field[] = [];
  if (time) fields.push(time.dates ? ["time", (row) => isoTime(time.values[row])] : ["t", (row) => time.values[row]]);
  if (place) {
    const [east, north] = place.geographic ? (["lon", "lat"] as const) : (["x", "y"] as const);
    fields.push([east, (row) => place.x[row]], [north, (row) => place.y[row]]);
  }
  for (const name of ["m", "depth"] as const) {
    const column = marks.get(name);
    if (column) fields.push([name, (row) => column[row]]);
  }
  return [...fields, ["line", (row) => lines[row]]];
}

/** One at a time, since a million records take far more memory than their columns. */
export function* eventRecords(listing: Listing): Generator<EventRecord> {
  const fields = fieldsOf(listing);
  for (const row of listing.order) {
    const record: Record<string, number | string> = {};
    for (const [name, valueAt] of fields) record[name] = valueAt(row);
    yield record;
  }
}

export function eventColumns(listing: Listing): Column[] {
  return fieldsOf(listing).map(([label, valueAt]) => {
    return { label, values: Array.from(listing.order, valueAt) as number[] | string[] };
  });
}

/** A line for each field, with its least and greatest value. */
export function rangeLines(listing: Listing): string[] {
  const { time, order } = listing;
  if (order.length === 0) return [];
  return fieldsOf(listing).flatMap(([name, valueAt]) => {
    if (name === "line") return [];
    const sizeAt = name === "time" && time ? (row: number) => time.values[row] : (row: number) => Number(valueAt(row));
    const known = order.filter((row) => !Number.isNaN(sizeAt(row)));
    if (known.length === 0) return [`${name}: missing for every event.`];
    const least = known.reduce((best, row) => (sizeAt(row) < sizeAt(best) ? row : best));
    const greatest = known.reduce((best, row) => (sizeAt(row) > sizeAt(best) ? row : best));
    const missing = known.length < order.length ? `; missing for ${order.length - known.length}` : "";
    return [`${name}: ${valueAt(least)} to ${valueAt(greatest)}${missing}.`];
  });
}
