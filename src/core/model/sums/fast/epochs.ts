// A long catalog is cut into epochs, each with a tree of its own. Recent events need nodes that are short in time and old
// ones nodes that are long, so one tree would suit neither; and one epoch's tree fits in the processor's cache.
import { range } from "d3-array";

/** The sources in one of the shortest epochs, at most. */
export const EPOCH_SIZE = 16_384;
const PARTS = 4;
/** An epoch stands for its parts once it has been over for this share of its duration. */
const REMOTE = 0.5;

export interface Epoch {
  /** Its sources, as ranks in time. */
  readonly from: number;
  readonly to: number;
  /** It serves the points after this time, and leaves earlier ones to its parts. */
  readonly after: number;
  /** Up to this time its events may well be most of a point's sum. */
  readonly recentUntil: number;
  readonly parts: readonly Epoch[];
}

/** The longest epochs, latest first. A long one is made only if twice as many sources follow it, or it would not pay. */
export function epochsOf(times: Float64Array, size: number): Epoch[] {
  const count = Math.ceil(times.length / size);
  const rank = (index: number) => Math.round((Math.min(index, count) * times.length) / count);
  const cover = (first: number, length: number): Epoch[] => {
    const [from, to] = [rank(first), rank(first + length)];
    const [start, end] = [times[from], times[to - 1]];
    if (length === 1) return [{ from, to, after: start, recentUntil: end + REMOTE * (end - start), parts: [] }];
    const step = length / PARTS;
    const parts = range(first, Math.min(count, first + length), step)
      .reverse()
      .flatMap((part) => cover(part, step));
    const after = end + REMOTE * (end - start);
    return after < times[to + 2 * (to - from)] ? [{ from, to, after, recentUntil: after, parts }] : parts;
  };
  let length = 1;
  while (length < count) length *= PARTS;
  return cover(0, length);
}

/** Calls `visit` with each epoch and the points that it serves, so that each point meets each earlier source once. */
export function forEachEpoch<Point>(
  epochs: readonly Epoch[],
  points: readonly Point[],
  timeOf: (point: Point) => number,
  visit: (epoch: Epoch, points: readonly Point[]) => void,
): void {
  for (const epoch of points.length ? epochs : []) {
    const isServed = (point: Point) => timeOf(point) > epoch.after;
    if (epoch.parts.length)
      forEachEpoch(
        epoch.parts,
        points.filter((point) => !isServed(point)),
        timeOf,
        visit,
      );
    visit(epoch, points.filter(isServed));
  }
}
