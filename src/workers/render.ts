// Draws without a browser. This is a bundle of its own: load it only with import("./render").
import { parseHTML } from "linkedom";
import type { Result } from "../core/analysis/result";
import { reportHtml } from "../figures/report";

const blankDocument = () => parseHTML("<!doctype html><html><head></head><body></body></html>").document;

export function renderReport(result: Result): string {
  return reportHtml(result, blankDocument());
}
