import type { Provenance } from "../../core/analysis/result";
import type { Column, MapView, View } from "../../core/analysis/view";
import { writeCsv } from "../../core/catalog/csv-writer";
import { cellColumns, curveColumns, pointColumns } from "../columns";
import { provenanceLines } from "../facts";

/** One layer after another. A column that a layer lacks is blank in its rows. */
function stackedPoints(view: MapView): Column[] {
  const layers = (view.points ?? []).map((layer) => ({
    count: layer.x.length,
    columns: [{ label: "layer", values: Array.from(layer.x, () => layer.label) }, ...pointColumns(view, layer)],
  }));
  const examples = new Map(layers.flatMap(({ columns }) => columns.map(({ label, values }) => [label, values[0]])));
  return Array.from(examples, ([label, example]) => {
    const values = layers.flatMap(({ count, columns }) => {
      const own = columns.find((column) => column.label === label);
      return own ? Array.from<number | string>(own.values) : Array(count).fill(typeof example === "string" ? "" : NaN);
    });
    return { label, values };
  });
}

function columnsOf(view: View): readonly Column[] {
  if (view.kind === "table") return view.columns;
  if (view.kind === "curve") return curveColumns(view.curve);
  return view.cells ? cellColumns(view, view.cells) : stackedPoints(view);
}

/** Of a map, its cells if it has any and its points otherwise. */
export function csvText(view: View, provenance: Provenance): string {
  return writeCsv(columnsOf(view), [view.title, ...provenanceLines(provenance)]);
}
