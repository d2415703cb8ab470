import type { Frame } from "../../figures/frame";
import type { Layer } from "../../figures/map/layers";
import { WHOLE_MAP, type Zoom, zoomedFrame } from "../../figures/map/layout";
import { canvasSurface, contextOf } from "./canvas-surface";

/** How long the map must be still before it is drawn afresh, in milliseconds. */
const SETTLING = 120;

interface Snapshot {
  readonly image: HTMLCanvasElement;
  readonly zoom: Zoom;
}

/**
 * While the map moves, only copies of two finished pictures move: the latest, and beneath it the whole map, which
 * fills what comes into view. So the cost of a frame does not depend on the number of cells.
 */
export function painter(
  canvas: HTMLCanvasElement,
  layers: readonly Layer[],
  frame: Frame,
  paper: string,
): (zoom: Zoom) => void {
  let whole: Snapshot | undefined;
  let latest: Snapshot | undefined;
  let timer: number | undefined;

  function snapshot(zoom: Zoom): Snapshot {
    const image = document.createElement("canvas");
    const surface = canvasSurface(image, frame);
    for (const layer of layers) layer.draw(surface, zoomedFrame(frame, zoom));
    return { image, zoom };
  }

  function show(snapshots: readonly Snapshot[], zoom: Zoom): void {
    const context = contextOf(canvas);
    const { width, height } = canvas;
    // Snapshots are copied in the screen's pixels, not the page's.
    context.resetTransform();
    context.fillStyle = paper;
    context.fillRect(0, 0, width, height);
    for (const { image, zoom: taken } of snapshots) {
      const size = zoom.k / taken.k;
      const corner = (axis: "x" | "y") => 0.5 + (taken[axis] - zoom[axis]) * zoom.k - size / 2;
      const place = [corner("x") * width, corner("y") * height, size * width, size * height] as const;
      context.fillRect(...place);
      context.drawImage(image, ...place);
    }
  }

  function settle(zoom: Zoom): void {
    latest = zoom.k === 1 ? (whole ??= snapshot(WHOLE_MAP)) : snapshot(zoom);
    show([latest], zoom);
  }

  canvasSurface(canvas, frame);
  return (zoom) => {
    clearTimeout(timer);
    if (!latest || zoom.k === 1) return settle(zoom);
    whole ??= snapshot(WHOLE_MAP);
    show(latest === whole ? [whole] : [whole, latest], zoom);
    timer = window.setTimeout(() => canvas.isConnected && settle(zoom), SETTLING);
  };
}
