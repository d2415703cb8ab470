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

/** Independent uniform points of the window, in time order. */
export function uniformPoints(window: Window, count: number, random: Random): Points {
  const [t, x, y] = [0, 1, 2].map(() => new Float64Array(count).fill(0.5));
  if (window.hasTime) {
    for (let i = 0; i < count; i++) t[i] = random.between(window.start, window.end);
    sortEven(t, window.start, window.end);
  }
  if (window.hasSpace) {
    const { region } = window;
    const { boxes, starts, area } = coverOf(region);
    for (let i = 0; i < count;) {
      const box = boxes[boxes.length > 1 ? binOf(starts, area * random.uniform()) : 0];
      x[i] = random.between(box.x0, box.x1);
      if (region.space !== "line") y[i] = random.between(box.y0, box.y1);
      if (region.isBox || region.contains(x[i], y[i])) i++;
    }
  }
  const { slab } = window.region;
  return slab ? { t, x, y, z: t.map(() => random.between(slab.low, slab.high)) } : { t, x, y };
}
