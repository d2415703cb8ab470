import { AXES, type Block, halves } from "../formula/block";
import { type Bounds, type Line, type Local, blockAlong } from "./local";

// Quadrature sees only what it samples. Interval arithmetic finds the jumps and narrow peaks that samples would miss.

function changesIn(change: Bounds, block: Block): boolean {
  const ranges = change.over(block);
  return ranges.low() !== ranges.high();
}

export const jumpsIn = (local: Local, block: Block) => local.switches.some((change) => changesIn(change, block));

/** Bisects down to the points at which `holdsOne` keeps holding. It gives up where they are not isolated. */
function isolate(holdsOne: (from: number, to: number) => boolean, from: number, to: number, budget: number): number[] {
  const found: number[] = [];
  const finest = 1e-24 * (to - from);
  const pending = [to, from];
  while (pending.length && budget-- > 0) {
    const [high, low] = pending.splice(-2);
    if (!holdsOne(low, high)) continue;
    const middle = (low + high) / 2;
    const width = Math.max(finest, 4e-15 * Math.abs(middle));
    if (high - low > width) pending.push(high, middle, middle, low);
    else if (!(middle - found[found.length - 1] < 100 * width)) found.push(middle);
  }
  return found;
}

/** Enough for a jump a day over a century. */
export const LONG_SEARCH = 5_000_000;
const SHORT_SEARCH = 5_000;

/** Where along a line the function jumps or has a corner. */
export function jumpsAlong(local: Local, line: Line, from: number, to: number, budget = SHORT_SEARCH): number[] {
  return local.switches.flatMap((change) =>
    isolate((low, high) => changesIn(change, blockAlong(line, low, high)), from, to, budget),
  );
}

/** The heights at which a jump starts or stops crossing the block, such as the top of a disc. */
export function jumpHeights(local: Local, block: Block): number[] {
  return local.switches.flatMap((change) => {
    const crosses = (y0: number, y1: number) => changesIn(change, { ...block, y0, y1 });
    const holdsOne = (low: number, high: number) => crosses(low, high) && !(crosses(low, low) && crosses(high, high));
    return isolate(holdsOne, block.y0, block.y1, SHORT_SEARCH);
  });
}

/** Uneven, so that they do not fall in step with a periodic function. */
const PROBES = [0.02, 0.17, 0.35, 0.51, 0.66, 0.84, 0.98];
const MAX_SPLITS = 600;

function sampledRange(local: Local, block: Block): [low: number, high: number] {
  const [ts, xs, ys] = AXES.map(([low, high]) =>
    (block[high] > block[low] ? PROBES : [0]).map((share) => block[low] + share * (block[high] - block[low])),
  );
  let count = 0;
  for (const t of ts) {
    for (const x of xs) {
      for (const y of ys) [local.t[count], local.x[count], local.y[count++]] = [t, x, y];
    }
  }
  const values = local.values(count).subarray(0, count).filter(Number.isFinite).sort();
  // One probe may land on a peak by luck, where quadrature will not.
  return [values[1], values[values.length - 2]];
}

/** Splits a block along the given axes until no part can hide a peak or a dip from quadrature. */
export function resolvePeaks(local: Local, whole: Block, axes: readonly number[]): Block[] {
  const resolved: Block[] = [];
  const pending = [{ block: whole, depth: 0 }];
  let scale = 0;
  for (let next = 0; next < pending.length; next++) {
    const { block, depth } = pending[next];
    const [least, most] = sampledRange(local, block);
    const ranges = local.bounds.over(block);
    const unseen = Math.max(ranges.high() - most, least - ranges.low());
    scale = Math.max(scale, Math.max(-least, most) / 2 ** depth);
    const hides = unseen > 2 * (most - least) && unseen / 2 ** depth > 1e-8 * scale;
    if (!hides || pending.length > 2 * MAX_SPLITS || depth > 30 * axes.length) resolved.push(block);
    else pending.push(...halves(block, axes[depth % axes.length]).map((half) => ({ block: half, depth: depth + 1 })));
  }
  return resolved;
}
