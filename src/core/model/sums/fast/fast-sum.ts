import { extent } from "d3-array";
import type { Points } from "../../../geometry/types";
import { type Host, rowsInBlocks } from "../../../host";
import type { Node } from "../../graph/node";

export type Derivative = (node: Node) => Node;

/** One term's sum over earlier events: a row for each point, of the sum and of its derivatives. */
export type FastSum = (points: Points) => Float64Array;

/** Shares points between threads, in an order; `add` adds one point's sums to `totals`. */
export function rowsOfSums(
  { team }: Host,
  order: Uint32Array,
  width: number,
  add: (row: number, totals: Float64Array) => void,
): Float64Array {
  const totals = new Float64Array(width);
  const ranked = rowsInBlocks(
    team,
    "Summing over events",
    { count: order.length, width, blockSize: 128 },
    (from, to, block) => {
      for (let rank = from; rank < to; rank++) {
        add(order[rank], totals.fill(0));
        block.set(totals, (rank - from) * width);
      }
    },
  );
  const rows = new Float64Array(ranked.length);
  for (let at = 0; at < rows.length; at++) rows[order[Math.floor(at / width)] * width + (at % width)] = ranked[at];
  return rows;
}

/** Along a Z-order curve (Morton 1966), so that points which meet the same events follow each other, and find them cached. */
export function mortonOrder({ t, x, y }: Points): Uint32Array {
  const keys = new Float64Array(t.length);
  [t, x, y].forEach((column, axis) => {
    const [low = 0, high = 0] = extent(column);
    for (let i = 0; i < keys.length; i++) {
      const cell = (511.9 * (column[i] - low)) / (high - low) || 0;
      for (let bit = 0; bit < 9; bit++) keys[i] += ((cell >> bit) & 1) << (3 * bit + axis);
    }
  });
  return Uint32Array.from(keys.map((key, i) => key * keys.length + i).sort(), (key) => key % keys.length);
}
