import type { Builtin } from "./types";

export const SPECIALS: readonly Builtin[] = [
  {
    kind: "special",
    name: "past",
    args: [{ name: "term", doc: "What each earlier event adds. It may use dt, dx, dy, r and that event's marks." }],
    doc: "The sum over all earlier events of the history, also those before the window or outside its region.",
  },
  {
    kind: "special",
    name: "others",
    args: [{ name: "term", doc: "What each other event adds. It may use dt, dx, dy, r and that event's marks." }],
    doc: "The sum over all other events in the window, which makes lambda the Papangelou intensity of a Gibbs model.",
  },
  {
    kind: "special",
    name: "source",
    args: [{ name: "value", doc: "A formula of t, x, y, lon, lat, inside() or raster()." }],
    doc: "Inside a sum, evaluates its argument at the event being summed over, not at the evaluated point.",
  },
  {
    kind: "special",
    name: "mark",
    args: [{ name: "column", doc: "The column's name, in quotes." }],
    doc: "A column of the catalog whose name has spaces or signs, or is taken by something else.",
  },
  {
    kind: "special",
    name: "missing",
    args: [{ name: "value", doc: "A mark, or any formula." }],
    doc: "1 where a value is missing (an empty cell, or a raster without data), else 0.",
  },
];
