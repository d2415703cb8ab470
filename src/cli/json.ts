import { printable } from "./terminal";

const BATCH = 2000;

const isList = (value: unknown): value is Iterable<unknown> =>
  typeof value === "object" && value !== null && Symbol.iterator in value;
const isInfinite = (value: unknown) => value === Infinity || value === -Infinity;

function needsReplacing(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return isInfinite(value);
  if (ArrayBuffer.isView(value)) return true;
  for (const key in value) if (needsReplacing(value[key as keyof object])) return true;
  return false;
}

function replacer(_key: string, value: unknown): unknown {
  if (isInfinite(value)) return String(value);
  return isList(value) && !Array.isArray(value) ? Array.from(value) : value;
}

/** A replacer makes `JSON.stringify` several times slower, so it is used only where it has work to do. */
function stringify(values: unknown[]): string {
  return printable(JSON.stringify(values, values.some(needsReplacing) ? replacer : undefined).slice(1, -1));
}

function* batches(list: Iterable<unknown>): Generator<unknown[]> {
  let batch = [];
  for (const item of list) {
    if (batch.push(item) < BATCH) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

function* pieces(value: unknown): Generator<string> {
  if (isList(value)) {
    yield "[";
    let separator = "";
    for (const batch of batches(value)) {
      yield separator + stringify(batch);
      separator = ",";
    }
    yield "]";
  } else if (typeof value === "object" && value !== null) {
    yield "{";
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    for (const [index, [name, field]] of fields.entries()) {
      yield `${index > 0 ? "," : ""}${stringify([name])}:`;
      yield* pieces(field);
    }
    yield "}";
  } else {
    yield stringify([value]);
  }
}

/** One line of JSON, in chunks. Typed arrays and generators become arrays, infinities become strings, and NaN becomes null. */
export function* jsonChunks(value: object): Generator<string> {
  let chunk = "";
  for (const piece of pieces(value)) {
    chunk += piece;
    if (chunk.length < 2 ** 16) continue;
    yield chunk;
    chunk = "";
  }
  yield `${chunk}\n`;
}
