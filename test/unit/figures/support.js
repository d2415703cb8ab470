import { parseHTML } from "linkedom";
import { LIGHT } from "../../../src/figures/theme";

export const { document } = parseHTML("<!doctype html><html><body></body></html>");
export const MEDIUM = { document, theme: LIGHT, width: 500, maxHeight: 400 };
export const HOSTILE = `</text></title><script>alert("&amp;")</script><img src=x onerror=alert(1)>`;

export function textsOf(element) {
  return Array.from(element.querySelectorAll("text"), (text) => text.textContent);
}

/** A surface that keeps each path as a list of its strokes, and each bitmap. */
export function recordingSurface(vectorLimit = Infinity) {
  const surface = { vectorLimit, paths: [], bitmaps: [], bitmap: (bitmap) => surface.bitmaps.push(bitmap) };
  surface.path = (ink, trace) => {
    const strokes = [];
    const start = (x, y) => strokes.push([[x, y]]);
    trace({ moveTo: start, circle: start, lineTo: (x, y) => strokes.at(-1).push([x, y]), closePath() {} });
    surface.paths.push({ ink, strokes });
  };
  return surface;
}
