import type { Random } from "../numerics/random";
import { sortEven } from "../numerics/sorted";
import { boxArea, boxHalves } from "./box";
import { clipToBox } from "./clip";
import { shapeArea, shapeBounds } from "./shape";
import type { Box, Points, Region, Shape, Window } from "./types";
import { binOf } from "./grid";

/** Boxes that cover a region, with the running total of their areas before each. */
interface CoveringBoxes {
  readonly boxes: readonly Box[];
  readonly starts: Float64Array;
  readonly area: number;
}

const MIN_FILL = 0.25;
const MAX_SPLITS = 12;
const covers = new WeakMap<Region, CoveringBoxes>();

/** Splits until the shape fills much of each box, so that a thin or scattered region rejects few draws. */
function coveringBoxes(shape: Shape, splits: number): Box[] {
  if (!shape.length) return [];
  const box = shapeBounds(shape);
  if (splits === MAX_SPLITS || shapeArea(shape) >= MIN_FILL * boxArea(box)) return [box];
  return boxHalves(box).flatMap((half) => coveringBoxes(clipToBox(shape, half), splits + 1));
}

function coverOf(region: Region): CoveringBoxes {
  let cover = covers.get(region);
  if (!cover) {
    const boxes = coveringBoxes(region.shape, 0);
    const starts = new Float64Array(boxes.length + 1);
    boxes.forEach((box, i) => (starts[i + 1] = starts[i] + boxArea(box)));
    cover = { boxes, starts: starts.subarray(0, -1), area: starts[boxes.length] };
    covers.set(region, cover);
  }
  return cover;
}

function drawTimes({ start, end }: Window, t: Float64Array, random: Random): void {
  for (let i = 0; i < t.length; i++) t[i] = random.between(start, end);
}

function drawPlaces({ region }: Window, x: Float64Array, y: Float64Array, random: Random): void {
  const { boxes, starts, area } = coverOf(region);
  const isLine = region.space === "line";
  for (let i = 0; i < x.length;) {
    const box = boxes[boxes.length > 1 ? binOf(starts, area * random.uniform()) : 0];
    x[i] = random.between(box.x0, box.x1);
    if (!isLine) y[i] = random.between(box.y0, box.y1);
    i += +(region.isBox || region.contains(x[i], y[i]));
  }
}

/** Independent uniform points of the window, in time order. */
export function uniformPoints(window: Window, count: number, random: Random): Points {
  const [t, x, y] = [0, 1, 2].map(() => new Float64Array(count).fill(0.5));
  if (window.hasTime) {
    drawTimes(window, t, random);
    sortEven(t, window.start, window.end);
  }
  if (window.hasSpace) drawPlaces(window, x, y, random);
  const { slab } = window.region;
  return slab ? { t, x, y, z: t.map(() => random.between(slab.low, slab.high)) } : { t, x, y };
}
