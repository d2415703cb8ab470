import { boundsOfPoints } from "../../../geometry/box";
import type { Points } from "../../../geometry/types";
import { type Host, rowsInBlocks } from "../../../host";
import { columnsOf } from "../../../numerics/arrays";
import type { Node } from "../../graph/node";

export type Derivative = (node: Node) => Node;

/** One term's sum over earlier events: the sum at each point, and then each of its derivatives. */
export type FastSum = (points: Points) => Float64Array[];

/** Shares points between threads, in an order; `add` adds the sums of some points to their `totals`. */
export function sharedSums(
  { team }: Host,
  order: Uint32Array,
  width: number,
  add: (points: Uint32Array, totals: readonly Float64Array[]) => void,
): Float64Array[] {
  const ranked = rowsInBlocks(
    team,
    "Summing over events",
    { count: order.length, width, blockSize: 128 },
    (from, to, block) => {
      const totals = Array.from({ length: to - from }, (_, k) => block.subarray(k * width, (k + 1) * width));
      add(order.subarray(from, to), totals);
    },
  );
  return columnsOf(ranked, width, order);
}

const CELLS = 512;
/** The bits of a cell's number, with two zeros after each. */
const SPREAD_BITS = new Uint32Array(CELLS);
for (let cell = 1; cell < CELLS; cell++) SPREAD_BITS[cell] = 8 * SPREAD_BITS[cell >> 1] + (cell & 1);

/** Along a Z-order curve (Morton 1966), so that points which meet the same events follow each other, and find them cached. */
export function mortonOrder({ t, x, y }: Points): Uint32Array {
  const keys = new Float64Array(t.length);
  [t, x, y].forEach((column, axis) => {
    const { x0, x1 } = boundsOfPoints(column, column);
    const scale = (CELLS - 0.1) / (x1 - x0);
    for (let i = 0; i < keys.length; i++) keys[i] += SPREAD_BITS[(scale * (column[i] - x0)) | 0] << axis;
  });
  for (let i = 0; i < keys.length; i++) keys[i] = keys[i] * keys.length + i;
  keys.sort();
  const order = new Uint32Array(keys.length);
  for (let i = 0; i < keys.length; i++) order[i] = keys[i] % keys.length;
  return order;
}
