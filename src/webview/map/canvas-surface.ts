import { type Bitmap, channels } from "../../figures/map/bitmap";
import type { Pen, Surface } from "../../figures/map/surface";

export function contextOf(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("The editor could not provide a canvas.");
  return context;
}

function canvasOf(bitmap: Bitmap): HTMLCanvasElement {
  const { width, height, pixels } = bitmap;
  const colours = new Uint32Array(Uint8Array.from(channels(bitmap).flat()).buffer);
  const image = new ImageData(width, height);
  const words = new Uint32Array(image.data.buffer);
  for (let i = 0; i < pixels.length; i++) words[i] = colours[pixels[i]];
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  contextOf(canvas).putImageData(image, 0, 0);
  return canvas;
}

/** Clears the canvas and fits it to the frame, at the screen's own resolution. */
export function canvasSurface(
  canvas: HTMLCanvasElement,
  { width, height }: { width: number; height: number },
): Surface {
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const context = contextOf(canvas);
  context.scale(canvas.width / width, canvas.height / height);
  context.lineJoin = "round";
  const pen: Pen = {
    moveTo: (x, y) => context.moveTo(x, y),
    lineTo: (x, y) => context.lineTo(x, y),
    closePath: () => context.closePath(),
    circle(x, y, radius) {
      context.moveTo(x + radius, y);
      context.arc(x, y, radius, 0, 2 * Math.PI);
    },
  };
  return {
    vectorLimit: 10_000,
    path({ fill, stroke, width: lineWidth = 1, opacity = 1 }, trace) {
      Object.assign(context, { fillStyle: fill, strokeStyle: stroke, lineWidth, globalAlpha: opacity });
      context.beginPath();
      trace(pen);
      if (fill) context.fill();
      if (stroke) context.stroke();
      context.globalAlpha = 1;
    },
    bitmap: (bitmap) => context.drawImage(canvasOf(bitmap), 0, 0, width, height),
  };
}
