import states from "us-atlas/states-10m.json";
import world from "world-atlas/countries-10m.json";
import { shapeBounds } from "../../core/geometry/shape";
import type { Box } from "../../core/geometry/types";
import { type Frame, scalesOf } from "../frame";
import type { Theme } from "../theme";
import type { Layer } from "./layers";
import { boxInView } from "./layout";
import type { Pen } from "./surface";

/** As much of TopoJSON as is used here: arcs are quantised steps, and ~i is arc i reversed. */
export interface Atlas<Name extends string> {
  readonly transform: { readonly scale: readonly number[]; readonly translate: readonly number[] };
  readonly arcs: readonly (readonly (readonly number[])[])[];
  readonly objects: Record<Name, { readonly geometries: readonly { readonly arcs?: number[][] | number[][][] }[] }>;
}

interface Line {
  readonly vertices: Float64Array;
  readonly bounds: Box;
  /** A border between two areas, as opposed to a coast. */
  readonly shared: boolean;
}

/** Vertices closer than this many pixels are merged, so a report holds only the detail that it can show. */
const RESOLUTION = 1.2;
const WIDEST_WITH_STATES = 90;

/** The arcs are all that a line drawing needs, and decoding them is far quicker than building the polygons. */
function linesOf<Name extends string>({ transform, arcs, objects }: Atlas<Name>, name: Name): Line[] {
  const uses = new Uint8Array(arcs.length);
  for (const arc of objects[name].geometries.flatMap((area) => area.arcs?.flat(2) ?? [])) uses[arc < 0 ? ~arc : arc]++;
  const { scale, translate } = transform;
  return arcs.map((steps, arc) => {
    const vertices = new Float64Array(2 * steps.length);
    let [lon, lat] = translate;
    steps.forEach((step, i) => {
      const east = step[0] * scale[0];
      vertices[2 * i] = lon += i > 0 && Math.abs(east) > 180 ? east - Math.sign(east) * 360 : east;
      vertices[2 * i + 1] = lat += step[1] * scale[1];
    });
    return { vertices, bounds: shapeBounds([vertices]), shared: uses[arc] > 1 };
  });
}

let decoded: Record<"coasts" | "borders" | "stateLines", Line[]> | undefined;

function atlasLines() {
  if (decoded) return decoded;
  const lines = linesOf(world, "countries");
  return (decoded = {
    coasts: lines.filter((line) => !line.shared),
    borders: lines.filter((line) => line.shared),
    stateLines: linesOf(states, "states").filter((line) => line.shared),
  });
}

function traceVisible(pen: Pen, vertices: Float64Array, turn: number, frame: Frame): void {
  const { x, y } = scalesOf(frame);
  let [fromX, fromY] = [x.toPixel(vertices[0] + turn), y.toPixel(vertices[1])];
  let down = false;
  for (let i = 2; i < vertices.length; i += 2) {
    const toX = x.toPixel(vertices[i] + turn);
    const toY = y.toPixel(vertices[i + 1]);
    if (Math.abs(toX - fromX) + Math.abs(toY - fromY) < RESOLUTION && i + 2 < vertices.length) continue;
    const beside = Math.max(fromX, toX) < 0 || Math.min(fromX, toX) > frame.width;
    const visible = !beside && Math.max(fromY, toY) >= 0 && Math.min(fromY, toY) <= frame.height;
    if (visible && !down) pen.moveTo(fromX, fromY);
    if (visible) pen.lineTo(toX, toY);
    down = visible;
    fromX = toX;
    fromY = toY;
  }
}

function traceLines(pen: Pen, lines: readonly Line[], frame: Frame): void {
  const { x0, y0, x1, y1 } = boxInView(frame);
  const speck = (RESOLUTION * (y1 - y0)) / frame.height;
  for (const { vertices, bounds } of lines) {
    if (bounds.y1 < y0 || bounds.y0 > y1 || Math.max(bounds.x1 - bounds.x0, bounds.y1 - bounds.y0) < speck) continue;
    // Longitudes run on past the date line, so a line may be in view a whole turn from where the atlas has it.
    for (let turn = 360 * Math.ceil((x0 - bounds.x1) / 360); bounds.x0 + turn <= x1; turn += 360) {
      traceVisible(pen, vertices, turn, frame);
    }
  }
}

/** Coasts and borders from Natural Earth, and state lines from the US Census Bureau. */
export function basemapLayer(theme: Theme, { overCells }: { overCells: boolean }): Layer {
  return {
    keys: () => [],
    draw(surface, frame) {
      const { coasts, borders, stateLines } = atlasLines();
      const [west, east] = frame.x.domain;
      const inland = east - west < WIDEST_WITH_STATES ? [...borders, ...stateLines] : borders;
      const halo = { stroke: theme.paper, width: 2.2, opacity: 0.45 };
      if (overCells) surface.path(halo, (pen) => traceLines(pen, coasts, frame));
      surface.path({ stroke: theme.ink, width: 0.6, opacity: 0.55 }, (pen) => traceLines(pen, inland, frame));
      surface.path({ stroke: theme.ink, width: 0.85 }, (pen) => traceLines(pen, coasts, frame));
    },
  };
}
