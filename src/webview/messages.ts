// The protocol between the panel and the extension. The extension's page is only a shell that loads
// media/panel.css and dist/webview.js under `default-src 'none'; style-src SOURCE; script-src 'nonce-…'; img-src data:`.
//
// Selectors that tests may rely on:
//   [role=tab][data-group=Fit]             a step of the work; aria-selected marks the open one
//   [role=tab][data-analysis=voronoi]      an analysis of the open step; aria-disabled if it cannot apply
//   .controls [name=seed]                  a control, by its option's name; a change runs the analysis again
//   main[data-state=…][data-analysis=…]    "idle", "running", "done", "stale", "failed" or "cancelled"
//   .verdict  .failure  .stale  .progress  button.cancel  button.apply-edit  button.next-step  button.create-study
//   .handle[data-sets=…]                   "cut" or "holdout": a slider; and button.draw-region over a map
//   figure[data-view=ID]                   one view, with the class "curve", "map" or "table"
//   figure.curve .observed, .envelope      the parts of a curve
//   figure.map .viewport                   the canvas, with counts in data-cells and data-points, and data-zoom;
//                                          "]" steps to its next event, and Enter reveals that event's row
//   .worst-cells tbody tr                  the table of worst cells
//   button[data-export=…]                  "svg", "png", "csv" or "geojson" in a figure; "html" for the whole result
//                                          and for a forecast "grid" and "catalogs"
//   button.copy-command

import type { OptionValues } from "../core/analysis/framework/analysis";
import type { Provenance, Result } from "../core/analysis/framework/result";
import type { Declaration } from "../core/analysis/jobs/declarations";
import type { ExportKind } from "../core/catalog/forecasts/writers";
import type { StudyChange } from "../core/language/study-edits";
import type { Problem } from "../core/problem";

export type { Declaration };

/** What the panel is about. It shows the label, and only stores the rest for the extension. */
interface Subject {
  readonly label: string;
  /** URIs, as text. */
  readonly study: string;
  readonly catalog?: string;
  /** The study is only proposed, and has no file yet. */
  readonly isDraft?: boolean;
}

export interface Request {
  readonly subject: Subject;
  readonly analysis: string;
  /** An option that is left out takes its default. */
  readonly options: OptionValues;
}

export type ToPanel =
  /** The answer to "ready". */
  | { readonly type: "analyses"; readonly analyses: readonly Declaration[] }
  /** Opens every run, whoever asked for it. Later messages belong to the latest run. */
  | { readonly type: "running"; readonly request: Request; readonly models: readonly string[] }
  | { readonly type: "progress"; readonly message: string; readonly fraction?: number }
  /** Pass the result through `transportable`. A partial one lacks its envelope, and the run goes on. */
  | { readonly type: "result"; readonly result: Result; readonly partial?: boolean }
  /** An input has changed since the result was computed. The reason is a sentence. */
  | { readonly type: "stale"; readonly reason: string }
  /** Problems with a span or a place become links, and are shown in place of the message. */
  | { readonly type: "failure"; readonly message: string; readonly problems?: readonly Problem[] }
  | { readonly type: "cancelled" };

export type FromPanel =
  /** Sent on every load. `restored` is what the panel showed before a reload. */
  | { readonly type: "ready"; readonly restored?: Request }
  /** Replaces any run in progress. */
  | { readonly type: "run"; readonly request: Request }
  | { readonly type: "cancel" }
  /** Shows a 1-based line of the catalog. */
  | { readonly type: "revealLine"; readonly line: number }
  | { readonly type: "revealProblem"; readonly problem: Problem }
  /** Puts the current result's `edit` into the study; or that of its next step, and then runs `next`. */
  | { readonly type: "applyEdit"; readonly next?: Request }
  /** Changes the study, and computes the result again. Without a change, it only gives a draft its file. */
  | { readonly type: "editStudy"; readonly change?: StudyChange }
  /** A finished file: the extension asks where to put it, and writes it. */
  | { readonly type: "export"; readonly fileName: string; readonly bytes: Uint8Array }
  /** A file that is too large to come with the result: the extension runs the job again to make it. */
  | { readonly type: "exportForecast"; readonly fileName: string; readonly kind: ExportKind }
  | { readonly type: "copyCommand"; readonly provenance: Provenance };
