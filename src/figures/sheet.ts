import { builders } from "./elements";
import { type Frame, frameBottom, MARGIN_RIGHT } from "./frame";
import type { Block } from "./legend";
import { FONT_SIZE } from "./text";
import type { Medium } from "./theme";

/** The legend lines up with the frame where that leaves it room enough. */
export function legendPlace({ left, width }: Frame, medium: Medium): { left: number; width: number } {
  return width >= 300 ? { left, width } : { left: 8, width: Math.min(medium.width - 16, left + 300) };
}

/** A whole figure: what is in and around the frame, with the legend below. It needs no style sheet. */
export function sheet(
  title: string,
  frame: Frame,
  parts: SVGElement[],
  legend: Block[],
  medium: Medium,
): SVGSVGElement {
  const { svg } = builders(medium.document);
  const place = legendPlace(frame, medium);
  let height = frameBottom(frame) + 2;
  const stacked = legend.map((block) => {
    const placed = svg("g", { transform: `translate(${place.left},${height})` }, block.element);
    height += block.height;
    return placed;
  });
  const width = Math.min(medium.width, Math.max(frame.left + frame.width, place.left + place.width) + MARGIN_RIGHT);
  const attributes = {
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: "img",
    "aria-label": title,
    color: medium.theme.ink,
    fill: medium.theme.ink,
    "font-family": "Helvetica, Arial, sans-serif",
    "font-size": FONT_SIZE,
  };
  return svg("svg", attributes, ...parts, ...stacked);
}
