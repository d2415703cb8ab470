import type { Problem } from "../core/problem";
import { problemText } from "../figures/facts";
import { button, html } from "./dom";
import type { FromPanel } from "./messages";

export type Post = (message: FromPanel) => void;

export function problemList(problems: readonly Problem[], post: Post): HTMLElement {
  const items = problems.map((problem) => {
    const place = problem.place ? "Show in the file" : problem.span && "Show in the study";
    const link = place && button({ class: "link" }, place, () => post({ type: "revealProblem", problem }));
    return html("li", {}, `${problemText(problem)} `, link);
  });
  return html("ul", { class: "problems" }, ...items);
}

/** Says why there is no current result, and offers to compute one. */
export function notice(
  kind: "stale" | "failure" | "cancelled",
  content: Node | string,
  runAgain: () => void,
): HTMLElement {
  return html(
    "div",
    { class: `notice ${kind}`, role: kind === "failure" ? "alert" : "status" },
    html("div", {}, content),
    button({ class: "run-again" }, "Run again", runAgain),
  );
}

export interface Progress {
  readonly element: HTMLElement;
  show(message: string, fraction?: number): void;
}

export function progress(post: Post): Progress {
  const bar = html("progress", { "aria-label": "Progress" });
  const text = html("span");
  const cancel = button({ class: "cancel" }, "Cancel", () => post({ type: "cancel" }));
  return {
    element: html("div", { class: "progress" }, bar, text, cancel),
    show(message, fraction) {
      text.textContent = message;
      if (Number.isFinite(fraction)) bar.value = Number(fraction);
      else bar.removeAttribute("value");
    },
  };
}
