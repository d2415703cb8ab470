import type { InputFile } from "../files";
import { isJson } from "./bytes/json";
import { openSource } from "./bytes/source";
import { forecastFrom } from "./forecast";
import { fromGeoJson } from "./outlines/geojson";
import { fromVertexList } from "./outlines/vertex-list";
import { findFirstValues } from "./tables/headerless";
import type { Forecast, Polygons } from "./types";

export type Outline = Polygons | { readonly kind: "forecast"; readonly forecast: Forecast };

/** A region from GeoJSON, a list of vertices or a forecast. */
export function readOutline(file: InputFile): Outline {
  const source = openSource(file);
  if (isJson(source)) return fromGeoJson(source);
  const isForecast = (findFirstValues(source, 2)?.rows[0].length ?? 0) >= 9;
  return isForecast ? { kind: "forecast", forecast: forecastFrom(source) } : fromVertexList(source);
}
