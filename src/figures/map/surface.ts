import type { Bitmap } from "./bitmap";

export interface Pen {
  moveTo(x: number, y: number): void;
  lineTo(x: number, y: number): void;
  closePath(): void;
  circle(x: number, y: number, radius: number): void;
}

export interface Ink {
  readonly fill?: string;
  readonly stroke?: string;
  readonly width?: number;
  readonly opacity?: number;
}

/** The inside of a map's frame, in SVG or on a canvas. Coordinates are pixels from its top left corner. */
export interface Surface {
  /** With more cells or points than this in view, a layer is drawn as a bitmap. */
  readonly vectorLimit: number;
  path(ink: Ink, trace: (pen: Pen) => void): void;
  /** Stretched over the whole frame. */
  bitmap(bitmap: Bitmap): void;
}

/** The indices of each class, by class. */
export function byClass(indices: readonly number[], classes: Uint8Array): Map<number, number[]> {
  const groups: number[][] = [];
  for (const i of indices) (groups[classes[i]] ??= []).push(i);
  return new Map(groups.flatMap((group, index) => [[index, group] as const]));
}
