import type { Provenance, Result, Section } from "../core/analysis/framework/result";
import type { View } from "../core/analysis/views/view";
import { counted } from "../core/phrases";
import type { Child } from "../figures/elements";
import { detailsBeside, factList, findingsAndDetails, provenanceFacts, readingFacts } from "../figures/facts";
import type { Finding } from "../core/analysis/framework/analysis";
import { anchorOf, findingList, readingOrder, type ReportPart } from "../figures/findings";
import { curveView } from "./curve-view";
import { button, html } from "./dom";
import { resultExports, viewExports } from "./exports";
import { mapView } from "./map/map-view";
import { problemList } from "./notices";
import { sortableTable } from "./sortable-table";
import type { Stage } from "./stage";
import { worstCells } from "./worst-cells";

/** `prefix` is that of a report's part, whose own heading stands over the figure's. */
function figureOf(view: View, prefix: string, content: HTMLElement, provenance: Provenance, stage: Stage): HTMLElement {
  const id = anchorOf(prefix + view.id);
  const header = html("header", {}, html(prefix ? "h3" : "h2", {}, view.title), viewExports(view, provenance, stage));
  const caption = view.caption && html("figcaption", {}, view.caption);
  return html("figure", { id, class: view.kind, "data-view": view.id }, header, content, caption);
}

/** A map of residuals that comes first has, in a wide panel, its curve and then its worst cells beside it. */
function figureGrid(views: readonly View[], provenance: Provenance, stage: Stage, prefix = ""): HTMLElement {
  let worst: HTMLElement | undefined;
  function contentOf(view: View): HTMLElement {
    if (view.kind === "table") return sortableTable(view.columns, { pageSize: 25, signal: stage.signal });
    if (view.kind === "curve") return curveView(view, stage);
    const { element, showCell } = mapView(view, stage);
    if (view === views[0] && provenance.analysis !== "overview" && view.cells?.colouring.scale === "diverging")
      worst = worstCells(view, view.cells, showCell, stage.signal);
    return element;
  }
  const figures: Child[] = views.map((view) => figureOf(view, prefix, contentOf(view), provenance, stage));
  const hasCurve = views[1]?.kind === "curve";
  const name = worst && hasCurve ? "figures tall-first" : "figures";
  return html("div", { class: name }, ...figures.toSpliced(hasCurve ? 2 : 1, 0, worst));
}

function verdictOf({ verdict, rejected }: Section): HTMLElement {
  return html(
    "p",
    { class: "verdict", "data-rejected": rejected === undefined ? undefined : String(rejected) },
    // A line would otherwise break inside a date.
    ...verdict.split(/(\d{4}-\d\d-\d\d)/).map((part, k) => (k % 2 ? html("time", {}, part) : part)),
  );
}

function stepsOf({ edit, guidance }: Result, stage: Stage): Child {
  const next = guidance?.next;
  const buttons = [
    edit && button({ class: "apply-edit primary" }, edit.title, () => stage.post({ type: "applyEdit" })),
    next && button({ class: "next-step primary" }, `${next.label} →`, () => stage.takeStep(next)),
  ];
  return buttons.some(Boolean) && html("div", { class: "steps" }, ...buttons);
}

function detailList(items: readonly string[]): Child {
  return items.length > 0 && html("ul", { class: "details" }, ...items.map((item) => html("li", {}, item)));
}

function disclosure(name: string, summary: readonly Child[], content: Child): HTMLElement {
  return html("details", { class: name }, html("summary", {}, ...summary), content);
}

/** Closed, it still shows the start of one warning: on the result if there is one, since those on rows recur in every tab. */
function warningsOf({ warnings }: Result, { post }: Stage): Child {
  if (warnings.length === 0) return undefined;
  const { message } = warnings.find(({ place }) => !place) ?? warnings[0];
  const summary = [html("strong", {}, counted(warnings.length, "warning")), html("span", {}, ` ${message}`)];
  return disclosure("warnings", summary, problemList(warnings, post));
}

function footerOf(result: Result, stage: Stage): HTMLElement {
  const { reading, provenance } = result;
  const counts = reading && `${counted(reading.targets, "event")} in the window, of ${counted(reading.rows, "row")}`;
  return html(
    "footer",
    {},
    html("div", { class: "actions" }, ...resultExports(result, stage)),
    reading && disclosure("reading", [`Catalog: ${counts}`], factList(readingFacts(reading), document)),
    disclosure("provenance", ["Version, options and inputs"], factList(provenanceFacts(provenance), document)),
  );
}

function partOf({ section, number, isOpen }: ReportPart, provenance: Provenance, stage: Stage): HTMLElement {
  const { title, source, views, rejected } = section;
  return html(
    "details",
    { class: "part", id: anchorOf(String(number)), open: isOpen || source !== undefined ? "" : undefined },
    html("summary", {}, html("h2", {}, title), rejected && html("span", { class: "flag" }, "rejects")),
    source !== undefined && html("pre", {}, source),
    verdictOf(section),
    figureGrid(views, provenance, stage, `${number}.`),
    detailList(detailsBeside(section)),
  );
}

/** A link to a figure unfolds the part that holds it. */
function linked(findings: readonly Finding[], start?: number): Child {
  const element = html("div", {}, findingList(findings, document, start));
  for (const link of Array.from(element.querySelectorAll("a"))) {
    link.addEventListener("click", () =>
      document.getElementById(link.hash.slice(1))?.closest("details")?.toggleAttribute("open", true),
    );
  }
  return findings.length > 0 && element;
}

export function resultView(result: Result, stage: Stage): Child[] {
  const { provenance, views } = result;
  const { findings, details } = findingsAndDetails(result);
  const { leading, further, model, parts } = readingOrder(result, findings);
  const more = linked(further, leading.length + 1);
  return [
    verdictOf(result),
    stepsOf(result, stage),
    warningsOf(result, stage),
    linked(leading),
    more && disclosure("further", ["Further findings"], more),
    figureGrid(views, provenance, stage),
    detailList(details),
    ...(model ? [model, ...parts] : parts).map((part) => partOf(part, provenance, stage)),
    footerOf(result, stage),
  ];
}
