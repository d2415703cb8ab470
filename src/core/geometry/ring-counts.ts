import {
  type Lease,
  RUNS,
  get,
  instantiate,
  isCurrent,
  lease,
  memoryNumbers,
  memoryRuns,
  memoryWords,
} from "../numerics/wasm";
import { LATER, type NeighbourGrid } from "./neighbour-grid";

const plus = (name: string, amount: string) => `(i32.add ${get(name)} ${amount})`;
const offset = (axis: string) =>
  `(local.tee $offset (f64x2.sub (v128.load ${plus(`${axis}s`, get("at"))}) ${get(axis)})) ${get("offset")}`;
const increment = (address: string) =>
  `(i32.store (local.tee $count ${address}) (i32.add (i32.load ${get("count")}) (i32.const 1)))`;
const rowOf = (point: string) => plus("table", `(i32.mul (i32.and ${get(point)} ${get("mask")}) ${get("rowSize")})`);

const countPair = (lane: number) => `
  (local.set $ring (i32x4.extract_lane ${2 * lane} ${get("rings")}))
  ${increment(plus("ring", get("own")))}
  ${increment(plus("ring", rowOf("at")))}
  (br_if $ended (i32.ge_u (local.tee $at ${plus("at", "(i32.const 8)")}) ${get("end")}))`;

/**
 * Counts each pair of a point and the runs of points after it, for both; then moves the point's own row of the table,
 * which is complete, to `done`, and adds it to `totals`. Points go by their offsets in bytes.
 */
const TALLY = `(module (import "host" "memory" (memory 0))
  (func (export "tally") (param $point i32) (param $runs i32) (param $xs i32) (param $ys i32)
    (param $table i32) (param $done i32) (param $totals i32) (param $mask i32) (param $rowSize i32)
    (param $perDistance f64) (param $outside f64)
    (local $at i32) (local $end i32) (local $own i32) (local $ring i32) (local $count i32)
    (local $x v128) (local $y v128) (local $offset v128) (local $rings v128)
    (local $scale v128) (local $last v128) (local $rounder v128)
    (local.set $x (v128.load64_splat ${plus("xs", get("point"))}))
    (local.set $y (v128.load64_splat ${plus("ys", get("point"))}))
    (local.set $scale (f64x2.splat ${get("perDistance")}))
    (local.set $last (f64x2.splat ${get("outside")}))
    (local.set $rounder (f64x2.splat (f64.const ${2 ** 52})))
    (local.set $own ${rowOf("point")})
    (loop $nextRun
      (local.set $runs ${plus("runs", "(i32.const -8)")})
      (local.set $at (i32.shl (i32.load offset=${8 * RUNS} ${get("runs")}) (i32.const 3)))
      (local.set $end (i32.shl (i32.load offset=${8 * RUNS + 4} ${get("runs")}) (i32.const 3)))
      (block $ended
        (br_if $ended (i32.ge_u ${get("at")} ${get("end")}))
        (loop $next
          (local.set $rings (f64x2.sqrt (f64x2.add (f64x2.mul ${offset("x")}) (f64x2.mul ${offset("y")}))))
          (local.set $rings (f64x2.floor (f64x2.pmin (f64x2.mul ${get("rings")} ${get("scale")}) ${get("last")})))
          (local.set $rings (i32x4.shl (f64x2.add ${get("rings")} ${get("rounder")}) (i32.const 2)))
          ${countPair(0)}
          ${countPair(1)}
          (br $next)))
      (br_if $nextRun ${get("runs")}))
    (local.set $at (i32.shl ${get("rowSize")} (i32.const 3)))
    (loop $nextRings
      (local.set $at ${plus("at", "(i32.const -16)")})
      (local.set $rings (v128.load ${plus("own", get("at"))}))
      (v128.store ${plus("own", get("at"))} (v128.const i64x2 0 0))
      (v128.store ${plus("done", get("at"))} ${get("rings")})
      (v128.store ${plus("totals", get("at"))} (i32x4.add (v128.load ${plus("totals", get("at"))}) ${get("rings")}))
      (br_if $nextRings ${get("at")}))))`;

type RingTally = (...numbers: number[]) => void;

let tally: RingTally | undefined;
let space: Lease | undefined;

/**
 * Counts each point's neighbours in rings of equal width, meeting each pair once, and returns the totals. `visit` is given
 * each point's own counts; it must not use WebAssembly.
 */
export function countInRings(
  grid: NeighbourGrid,
  rings: number,
  ringsPerDistance: number,
  visit: (point: number, counts: Int32Array) => void,
): Float64Array {
  const count = grid.x.length;
  // The rows of counts are used in turn, since a point is done with before any far beyond it is met.
  const rows = 2 ** Math.ceil(Math.log2(grid.span + 1));
  const rowSize = 2 * Math.ceil((rings + 1) / 4);
  const size = 2 * (count + 1) + (rows + 2) * rowSize;
  if (!(space && isCurrent(space) && space.size >= size)) space = lease(Math.ceil(1.25 * size));
  const { start } = space;
  const [xs, ys, table] = [0, 1, 2].map((part) => start + part * (count + 1));
  memoryNumbers().fill(0, xs, xs + size);
  memoryNumbers().set(grid.x, xs);
  memoryNumbers().set(grid.y, ys);
  const [done, totals] = [rows, rows + 1].map((row) => table + row * rowSize);
  const [counts, recent] = [done, totals].map((row) => memoryWords().subarray(2 * row, 2 * row + rings));
  const [runs, sums] = [memoryRuns(), new Float64Array(rings)];
  tally ??= instantiate(TALLY).tally as RingTally;
  for (let point = 0; point < count; point++) {
    const listed = 4 * grid.listRuns(point, LATER, runs);
    tally(
      8 * point,
      listed,
      8 * xs,
      8 * ys,
      8 * table,
      8 * done,
      8 * totals,
      8 * (rows - 1),
      rowSize,
      ringsPerDistance,
      rings,
    );
    visit(point, counts);
    // Emptied now and then, or a count could overflow.
    if (point % 256 > 0 && point < count - 1) continue;
    for (let ring = 0; ring < rings; ring++) sums[ring] += recent[ring];
    recent.fill(0);
  }
  return sums;
}
