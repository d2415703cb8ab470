import type { Provenance, Result, Section } from "../core/analysis/result";
import type { View } from "../core/analysis/view";
import { counted } from "../core/analysis/wording";
import type { Child } from "../figures/elements";
import { factList, provenanceFacts, readingFacts } from "../figures/facts";
import { curveView } from "./curve-view";
import { button, html } from "./dom";
import { resultExports, viewExports } from "./exports";
import { mapView } from "./map/map-view";
import { problemList } from "./notices";
import { sortableTable } from "./sortable-table";
import type { Stage } from "./stage";
import { worstCells } from "./worst-cells";

/** The view, and what goes with it. */
function contentOf(view: View, stage: Stage): [content: HTMLElement, companion?: HTMLElement] {
  if (view.kind === "table") return [sortableTable(view.columns, { pageSize: 25 })];
  if (view.kind === "curve") return [curveView(view, stage)];
  const { element, showCell } = mapView(view, stage);
  return [element, view.cells?.colouring.scale === "diverging" ? worstCells(view, view.cells, showCell) : undefined];
}

/** A map that comes first gets a column to itself in a wide panel, beside its curve and its worst cells. */
function figureGrid(views: readonly View[], provenance: Provenance, stage: Stage): HTMLElement {
  const parts = views.map((view) => {
    const [content, companion] = contentOf(view, stage);
    const header = html("header", {}, html("h3", {}, view.title), viewExports(view, provenance, stage));
    const caption = view.caption && html("figcaption", {}, view.caption);
    return { figure: html("figure", { class: view.kind, "data-view": view.id }, header, content, caption), companion };
  });
  const figures: Child[] = parts.map((part) => part.figure);
  figures.splice(views[1]?.kind === "curve" ? 2 : 1, 0, parts[0]?.companion);
  const beside =
    views[0]?.kind === "map" && views[1]?.kind === "curve" && (parts[0].companion || views[2]?.kind === "curve");
  return html("div", { class: beside ? "figures tall-first" : "figures" }, ...figures);
}

function verdictOf({ verdict, rejected }: Section): HTMLElement {
  return html(
    "p",
    { class: "verdict", "data-rejected": rejected === undefined ? undefined : String(rejected) },
    verdict,
  );
}

function list(tag: "ol" | "ul", name: string, items: readonly string[]): Child {
  return items.length > 0 && html(tag, { class: name }, ...items.map((item) => html("li", {}, item)));
}

function disclosure(name: string, summary: string, content: HTMLElement, open = false): HTMLElement {
  return html("details", { class: name, open }, html("summary", {}, summary), content);
}

export function resultView(result: Result, stage: Stage): Child[] {
  const { provenance, warnings, reading, edit, sections } = result;
  const findings = list(
    "ol",
    "findings",
    result.findings.map((finding) => finding.text),
  );
  const evidence = ({ views, details }: Section) => [
    figureGrid(views, provenance, stage),
    list("ul", "details", details),
  ];
  const catalogSummary =
    reading && `Catalog: ${counted(reading.targets, "event")} in the window, of ${counted(reading.rows, "row")}`;
  return [
    verdictOf(result),
    edit && button({ class: "apply-edit primary" }, edit.title, () => stage.post({ type: "applyEdit" })),
    warnings.length > 0 &&
      disclosure(
        "warnings",
        counted(warnings.length, "warning"),
        problemList(warnings, stage.post),
        warnings.length <= 2,
      ),
    sections.length > 0 && findings,
    ...evidence(result),
    sections.length === 0 && findings && html("section", {}, html("h3", {}, "Findings"), findings),
    ...sections.map((section) =>
      html("section", {}, html("h2", {}, section.title), verdictOf(section), ...evidence(section)),
    ),
    html(
      "footer",
      {},
      html("div", { class: "actions" }, ...resultExports(result, stage)),
      reading && catalogSummary && disclosure("reading", catalogSummary, factList(readingFacts(reading), document)),
      disclosure("provenance", "Version, options and inputs", factList(provenanceFacts(provenance), document)),
    ),
  ];
}
