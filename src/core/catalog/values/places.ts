import { longitudeNear } from "../../geometry/decimal";
import { shown } from "../file-log";
import { columnsNamed, keyOf, unitOf, wordsOf } from "../tables/column-names";
import { rowsOutside, type Column } from "../tables/table";
import type { Catalog } from "../types";
import { asAscii } from "./numbers";
import type { Reading } from "./reading";

type Axis = "lon" | "lat" | "x" | "y";

/** With both kinds of coordinates in the file, an option decides, then the window, and else longitude and latitude. */
export function readPlaces(reading: Reading): Catalog["place"] {
  const asked = (...axes: Axis[]) => axes.some((axis) => reading.options.columns?.[axis] !== undefined);
  const prefersPlane = asked("x", "y") === asked("lon", "lat") ? reading.hints.geographic === false : asked("x", "y");
  const [x, y] = [findAxis(reading, "x"), findAxis(reading, "y")];
  const [lon, lat] = x && y && prefersPlane ? [] : [findAxis(reading, "lon"), findAxis(reading, "lat")];
  if (x && y && (!lon || !lat)) {
    reading.take("x", [x]);
    reading.take("y", [y]);
    return { geographic: false, x: reading.numbersIn(x), y: reading.numbersIn(y) };
  }
  if (lon && lat && !(asked("x", "y") && prefersPlane)) return readDegrees(reading, lon, lat);
  if (asked("x", "y")) refuseHalf(reading, x ? "y" : "x");
  if (lon || lat) refuseHalf(reading, lon ? "lat" : "lon");
  return undefined;
}

function refuseHalf(reading: Reading, axis: Axis): never {
  const message = `One coordinate has a column, but ${axis} has none. Name it with the catalog option ${axis} = "…"`;
  return reading.log.refuse("missing-column", undefined, `${message}, from ${reading.listColumns()}.`);
}

const AXIS_WORDS = { lon: /^(lon|long|lng|longitude)$/, lat: /^(lat|latitude)$/ };
const NOT_A_POSITION = /err|unc|sig|std|min|max/;

/** Failing a usual name, the only column with such a word in its name, as in "Pickup Latitude". */
function findAxis(reading: Reading, axis: Axis): Column | undefined {
  const usual = reading.namedFor(axis) ?? reading.best(axis, columnsNamed(reading.free, axis));
  if (usual || axis === "x" || axis === "y") return usual;
  const alike = reading.free.filter(
    (column) => wordsOf(column).some((word) => AXIS_WORDS[axis].test(word)) && !NOT_A_POSITION.test(keyOf(column)),
  );
  if (alike.length <= 1) return alike[0];
  const options = alike.map((column) => `${axis} = ${shown(column.name)}`).join(" or ");
  return reading.log.refuse(
    "ambiguous-column",
    undefined,
    `Several columns may be ${axis}. Add the catalog option ${options}.`,
  );
}

function readDegrees(reading: Reading, lon: Column, lat: Column): Catalog["place"] {
  const [x, y] = [readAngles(reading, "lon", lon), readAngles(reading, "lat", lat)];
  const beyondPoles = rowsOutside(y, -90, 90);
  // One latitude out of range is a bad row; a good share of them means that the column is something else.
  if (beyondPoles.length > 0 && 4 * beyondPoles.length >= y.length)
    refuseMislabelled(reading, lat, beyondPoles[0], x, y);
  for (const row of beyondPoles) reading.fail(row, lat, "a latitude from -90 to 90");
  const beyondHalfTurn = rowsOutside(x, -180, 180);
  // A catalog that runs on past 180° would be torn in two by moving its eastern part.
  const runsOn =
    beyondHalfTurn.some((row) => x[row] < 270) &&
    x.some((value) => value > 90 && value <= 180) &&
    !x.some((value) => value < 0);
  for (const row of beyondHalfTurn) {
    if (Math.abs(x[row]) > 360) reading.fail(row, lon, "a longitude from -180 to 360");
    if (!runsOn) x[row] = longitudeNear(x[row], 0);
  }
  return { geographic: true, x, y };
}

function refuseMislabelled(reading: Reading, lat: Column, row: number, x: Float64Array, y: Float64Array): void {
  const line = reading.table.lines[row];
  const fact = `${shown(lat.cell(row))} in the column ${shown(lat.name)} is not a latitude from -90 to 90.`;
  const { lon: lonName, lat: latName } = reading.chosen;
  if (!x.some((value) => Math.abs(value) > 90) && !y.some((value) => Math.abs(value) > 360)) {
    const remedy = `swap the names, or add the catalog options lon = ${shown(latName)} and lat = ${shown(lonName)}`;
    reading.log.refuse("swapped-coordinates", line, `${fact} Latitude and longitude look swapped: ${remedy}.`);
  }
  if (y.some((value) => Math.abs(value) <= 90)) return;
  const remedy = `add the catalog options x = ${shown(lonName)} and y = ${shown(latName)}`;
  reading.log.refuse("bad-row", line, `${fact} If these are projected coordinates, ${remedy}.`);
}

const SIDES = { lon: { positive: "e", negative: "w" }, lat: { positive: "n", negative: "s" } };

/** Degrees, with any minutes and hemisphere that the next columns or the header add. */
function readAngles(reading: Reading, axis: "lon" | "lat", column: Column): Float64Array {
  const { positive, negative } = SIDES[axis];
  const values = reading.numbersIn(column, { small: true, tidy: (text) => decimalDegrees(text, positive, negative) });
  const used = [column];
  const next = () => reading.table.columns.at(reading.table.columns.indexOf(used[used.length - 1]) + 1);
  for (const [name, perDegree] of [
    [/^(min|minutes|')$/, 60],
    [/^(sec|seconds|")$/, 3600],
  ] as const) {
    const part = next();
    if (!part || !keyOf(part).startsWith(axis) || !name.test(unitOf(part) || (wordsOf(part).at(-1) ?? ""))) break;
    if (perDegree === 60 && values.some((value) => Math.abs(value % 1) > 0)) break;
    used.push(part);
    reading.numbersIn(part, { small: true }).forEach((value, row) => {
      if (value < 0 || value > 60) reading.fail(row, part, "from 0 to 60");
      values[row] += (values[row] < 0 || Object.is(values[row], -0) ? -value : value) / perDegree;
    });
  }
  const side = next();
  if (side && isHemisphere(reading, side, axis)) {
    used.push(side);
    values.forEach((value, row) => {
      const letter = side.cell(row).toLowerCase();
      if (letter === negative) values[row] = -Math.abs(value);
      else if (letter !== positive || value < 0) reading.fail(row, side, "the hemisphere of that coordinate");
    });
  } else if (countsBackwards(column, negative) && values.some((value) => value > 0)) {
    values.forEach((value, row) => (values[row] = /[a-z]/i.test(column.cell(row)) ? value : -value));
  }
  reading.take(axis, used);
  return values;
}

function isHemisphere(reading: Reading, column: Column, axis: "lon" | "lat"): boolean {
  if (!/^(|ns|ew|we|sn|h|hem.*)$/.test(keyOf(column)) && !keyOf(column).startsWith(axis)) return false;
  const letters = reading.sample(column).map((text) => text.toLowerCase());
  return letters.length > 0 && letters.every((letter) => Object.values(SIDES[axis]).includes(letter));
}

/** As in "Longitude (°W)". */
function countsBackwards(column: Column, negative: string): boolean {
  const side = /^(?:°|o|deg(?:rees)?)?[\s_]*(w|west|s|south)$/.exec(unitOf(column));
  return side?.[1][0] === negative;
}

const ANGLE =
  /^([a-z])? ?([+-])?([\d.,]+) ?(?:[°º:d ] ?(?:([\d.,]+) ?['′’:m ]? ?(?:([\d.,]+) ?(?:["″”]|'')?)?)?)? ?([a-z])?$/;

/** Rewrites 117.5°W and 35°42'18"N as signed decimals, and leaves anything else as it is. */
function decimalDegrees(text: string, positive: string, negative: string): string {
  const parts = text.length < 40 && /[^\d.,+-]/.test(text) && ANGLE.exec(asAscii(text).toLowerCase());
  if (!parts) return text;
  const [, before, sign, degrees, minutes, seconds, after] = parts;
  const side = before ?? after;
  if (side && (sign || (before && after) || (side !== positive && side !== negative))) return text;
  const [whole, sixtieths, rest] = [degrees, minutes ?? "0", seconds ?? "0"].map((part) =>
    Number(part.replace(",", ".")),
  );
  if (minutes && (!Number.isInteger(whole) || sixtieths >= 60 || rest > 60 || (!side && /^[^°º:]*$/.test(text))))
    return text;
  return String((sign === "-" || side === negative ? -1 : 1) * (whole + sixtieths / 60 + rest / 3600));
}
