import { min } from "d3-array";
import type { Catalog } from "../catalog/types";
import type { InputFile } from "../files";
import { plainHost } from "../host";
import type { CatalogOptions } from "../language/checked";
import { refuse } from "../problem";
import { loadStudy } from "./load";
import { regionLines, timeLine } from "./starter/extent";
import { starterModels } from "./starter/models";
import { parsedCatalog } from "./study-files";

/** The language's text has no escapes, but it has two kinds of quote. */
function quoted(text: string): string {
  const quote = ['"', "'"].find((mark) => !text.includes(mark));
  if (quote && !/[\r\n]/.test(text)) return quote + text + quote;
  return refuse(
    "bad-argument",
    `A study cannot name ${text}, which has a line break or both kinds of quote. Rename it.`,
  );
}

function optionsText({ columns, skipBadRows, ...others }: CatalogOptions): string {
  const settings = Object.entries({ ...columns, ...others }).flatMap(([name, value]) =>
    value ? `${name} = ${quoted(value)}` : [],
  );
  if (skipBadRows) settings.push("skip_bad_rows = true");
  return settings.length ? ` {\n${settings.map((setting) => `  ${setting}\n`).join("")}}` : "";
}

/** Agencies list quarry blasts and the like among the earthquakes. */
function filterText({ marks }: Catalog): string {
  const types = marks.get("type");
  const isMixed =
    Array.isArray(types) && types.includes("earthquake") && types.some((type) => type && type !== "earthquake");
  return isMixed ? ' where type == "earthquake"' : "";
}

/** A hint, not a filter: only the user knows from what magnitude the catalog is complete. */
function magnitudeHint(catalog: Catalog): string[] {
  const magnitudes = catalog.marks.get("m");
  const lowest = magnitudes instanceof Float64Array ? min(magnitudes) : undefined;
  if (lowest === undefined) return [];
  const filter = `${filterText(catalog) ? "and" : "where"} m >= ${Math.floor(lowest) + 1}`;
  return [`# Magnitudes start at ${lowest}. To cut higher, add: ${filter}`];
}

/** The columns that might hold times, when the catalog seems to have none: those with a varying number in each row. */
export function timeColumnCandidates(file: InputFile, options: CatalogOptions = {}): string[] {
  const { time, marks } = parsedCatalog(file, options, {});
  return (time ? [] : marks.names).filter((name) => {
    const values = name === "m" || name === "depth" ? undefined : marks.get(name);
    return (
      values instanceof Float64Array && values.every(Number.isFinite) && values.some((value) => value !== values[0])
    );
  });
}

/** The text of a first study of a catalog: a window around its events, a flat model and a richer one. */
export function starterStudy(catalogPath: string, file: InputFile, options: CatalogOptions = {}): string {
  const catalog = parsedCatalog(file, options, {});
  if (!catalog.count)
    refuse("no-events", `${file.name} has no events to build a study around.`, { place: { file: file.name } });
  const lines = [
    ...(catalog.place ? regionLines(catalog.place) : []),
    ...(catalog.time ? [timeLine(catalog.time)] : []),
  ];
  const candidates = timeColumnCandidates(file, options).map((name) => JSON.stringify(name));
  const hint = `# No column has a usual name for times. If ${candidates.join(" or ")} holds them, start again and name it.`;
  const statement = `catalog ${quoted(catalogPath)}${filterText(catalog)}${optionsText(options)}`;
  const head = [
    [...(candidates.length ? [hint] : []), ...magnitudeHint(catalog), statement].join("\n"),
    ["# Narrow this to where the catalog is complete.", "window {", ...lines.map((line) => `  ${line}`), "}"].join(
      "\n",
    ),
  ];
  const study = loadStudy({ text: head.join("\n\n"), catalog: file, read: () => file }, plainHost());
  return `${[...head, ...starterModels(study)].join("\n\n")}\n`;
}
