import { rgb } from "d3";

export const BITMAP_DENSITY = 2;

/** Row by row from the top. A pixel of 0 is clear; any other is its place in the palette plus one. */
export interface Bitmap {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8Array;
  readonly palette: readonly string[];
}

export function blankBitmap(frame: { width: number; height: number }, palette: readonly string[]): Bitmap {
  const [width, height] = [frame.width * BITMAP_DENSITY, frame.height * BITMAP_DENSITY];
  return { width, height, pixels: new Uint8Array(width * height), palette };
}

/** Colours the pixels of a row whose middles lie between `from` and `to`. */
export function fillSpan({ width, pixels }: Bitmap, row: number, from: number, to: number, colour: number): void {
  const end = row * width + Math.min(width, Math.ceil(to - 0.5));
  for (let i = row * width + Math.max(0, Math.ceil(from - 0.5)); i < end; i++) pixels[i] = colour + 1;
}

/** Red, green, blue and alpha for each value of a pixel. */
export function channels({ palette }: Bitmap): number[][] {
  return [[0, 0, 0, 0], ...palette.map((colour) => rgb(colour).clamp()).map(({ r, g, b }) => [r, g, b, 255])];
}
