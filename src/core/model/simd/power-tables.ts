// xᵖ for a fixed p as cᵖ(1 + δ)ᵖ, where c is x cut to its leading bits and cᵖ is read from a table (after Tang 1991, 10th
// IEEE Symposium on Computer Arithmetic, 232). It takes about half as long as exp(p log x).
import { TABLES, TABLES_SIZE, memoryNumbers, memorySingles, memoryWords } from "../../numerics/wasm";
import { type Assembler, LANES, type Precision, operatorsOf } from "./lanes";

const BITS = 7;
const [PER_OCTAVE, OCTAVES] = [2 ** BITS, 128];
/** The last entry is NaN, and stands for every x that is out of range. */
const SIZE = PER_OCTAVE * OCTAVES + 1;
/** Up to this, the binomial series errs by at most 3e-13 in doubles and 1e-8 in singles. */
const LARGEST_EXPONENT = 4;
const FORMATS = {
  double: { degree: 5, bits: 64n, fraction: 52n, bias: 1023, least: 0, most: Infinity },
  single: { degree: 3, bits: 32n, fraction: 23n, bias: 127, least: 1e-37, most: 1e18 },
};

/** The space starts with the addresses of a loop's tables. The tables that were used last stay. */
const MOST_AT_ONCE = 8;
const slots = Array.from({ length: Math.floor((TABLES_SIZE - MOST_AT_ONCE) / SIZE) }, (_, k) => ({
  start: TABLES + MOST_AT_ONCE + k * SIZE,
  exponent: NaN,
  precision: "double" as Precision,
  used: 0,
}));
let uses = 0;

function fill(start: number, exponent: number, precision: Precision): void {
  const { least, most } = FORMATS[precision];
  const table = precision === "single" ? memorySingles().subarray(2 * start) : memoryNumbers().subarray(start);
  const inOctave = Float64Array.from({ length: PER_OCTAVE }, (_, k) => (1 + (k + 0.5) / PER_OCTAVE) ** exponent);
  for (let octave = 0; octave < OCTAVES; octave++) {
    const scale = (2 ** (octave - OCTAVES / 2)) ** exponent;
    const fits = scale >= least * 2 ** LARGEST_EXPONENT && scale <= most;
    table.set(fits ? inOctave.map((power) => scale * power) : inOctave.map(() => NaN), octave * PER_OCTAVE);
  }
  table[SIZE - 1] = NaN;
}

function slotFor(exponent: number, precision: Precision) {
  for (const slot of slots) if (slot.exponent === exponent && slot.precision === precision) return slot;
  const oldest = slots.reduce((a, b) => (b.used < a.used ? b : a));
  fill(oldest.start, exponent, precision);
  return Object.assign(oldest, { exponent, precision });
}

/** Makes ready the tables of the loop that runs next, and says whether tables suit its exponents. */
export function useTables(exponents: readonly number[], precision: Precision): boolean {
  for (let k = 0; k < exponents.length; k++) {
    if (k >= MOST_AT_ONCE || !(Math.abs(exponents[k]) <= LARGEST_EXPONENT)) return false;
    const slot = slotFor(exponents[k], precision);
    slot.used = ++uses;
    memoryWords()[2 * TABLES + k] = 8 * slot.start;
  }
  return true;
}

/** The text that reads where a loop's k-th table is. */
export const tableAddress = (k: number) => `(i32.load (i32.const ${8 * TABLES + 4 * k}))`;

/** `table` reads its address, and `hoist` binds what is the same for all rows. */
export function tabledPower(
  precision: Precision,
  { bind, constant }: Assembler,
  hoist: Assembler["bind"],
  [table, x, exponent]: readonly string[],
): string {
  const { count, shape } = LANES[precision];
  const { degree, bits, fraction, bias } = FORMATS[precision];
  const { add, sub, mul, div, and, or } = operatorsOf(shape);
  const cut = fraction - BigInt(BITS);
  const [first, last] = [(bias - OCTAVES / 2) * PER_OCTAVE, SIZE - 1].map((index) => constant(BigInt(index)));
  const index = `(i32x4.min_u (i32x4.sub (i${bits}x${count}.shr_u ${x} (i32.const ${cut})) ${first}) ${last})`;
  const places = bind(
    `(i32x4.add ${hoist(`(i32x4.splat ${table})`)} (i32x4.shl ${index} (i32.const ${Math.log2(16 / count)})))`,
  );
  const entry = (lane: number) => `(i32x4.extract_lane ${(4 * lane) / count} ${places})`;
  let power = `(v128.load${bits}_zero ${entry(0)})`;
  for (let lane = 1; lane < count; lane++) power = `(v128.load${bits}_lane ${lane} ${entry(lane)} ${power})`;

  const centre = bind(or(and(x, constant(2n ** bits - 2n ** cut)), constant(2n ** (cut - 1n))));
  const offset = bind(div(sub(x, centre), centre));
  const binomials = [constant(1)];
  for (let k = 0; k < degree; k++)
    binomials.push(hoist(div(mul(binomials[k], sub(exponent, constant(k))), constant(k + 1))));
  return mul(
    power,
    binomials.reduceRight((rest, binomial) => add(binomial, mul(offset, rest))),
  );
}
