import type { NextStep, OptionValues } from "../core/analysis/framework/analysis";
import { optionsOf } from "../core/analysis/framework/option-values";
import { instantOption } from "../core/analysis/framework/options";
import type { Result } from "../core/analysis/framework/result";
import type { Child } from "../figures/elements";
import { nameControlsIn } from "./control-names";
import { type Controls, controls } from "./controls";
import { button, html, setChildren } from "./dom";
import { editorTheme } from "./editor-theme";
import type { Memory } from "./memory";
import type { Declaration, Request, ToPanel } from "./messages";
import { notice, type Post, problemList, type Progress, progress } from "./notices";
import { resultView } from "./result-view";
import { tabRows } from "./tabs";
import { timeBrush, timeSlider } from "./time-brush";

type State = "idle" | "running" | "done" | "stale" | "failed" | "cancelled";

const WELCOME = "Open a study or a catalog, and run a Lambdascope command from the palette.";

/** Replaces what is in `parent` without losing the reader's place or the keyboard's. */
function refill(parent: HTMLElement, children: readonly Child[]): void {
  const focused = parent.contains(document.activeElement) && document.hasFocus() && document.activeElement?.id;
  parent.style.minHeight = `${parent.offsetHeight}px`;
  setChildren(parent, ...children);
  // Queued behind the figures, which draw as soon as they know their width.
  queueMicrotask(() => {
    parent.style.minHeight = "";
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  });
}

/** Shows what the extension says is happening. It never changes its own state: it asks, and waits to be told. */
export class Panel {
  private readonly tabs = html("nav");
  private readonly draft = html("div");
  private readonly form = html("div");
  private readonly brush = html("div");
  private readonly status = html("div", { class: "status" }, html("p", { class: "hint" }, WELCOME));
  private readonly output = html("div", { class: "output" });
  private readonly announcer = html("div", { class: "unseen", "aria-live": "polite" });
  readonly element = html(
    "main",
    { "data-state": "idle" },
    this.tabs,
    this.draft,
    html("div", { id: "diagnostic", role: "tabpanel" }, this.form, this.brush, this.status, this.output),
    this.announcer,
  );

  private readonly progress: Progress;
  private analyses: readonly Declaration[] = [];
  private request?: Request;
  private controls?: Controls & { readonly key: string };
  /** Those of the last result, since only the catalog tells them. */
  private types: readonly string[] = [];
  private excuses: Readonly<Record<string, string>> = {};
  private models: readonly string[] = [];
  private result?: Result;
  private drawing = new AbortController();
  private brushing = new AbortController();

  constructor(
    private readonly post: Post,
    private readonly memory: Memory,
  ) {
    this.progress = progress(post);
  }

  receive(message: ToPanel): void {
    switch (message.type) {
      case "analyses":
        this.analyses = message.analyses;
        return;
      case "running":
        return this.begin(message.request, message.models);
      case "progress":
        return this.progress.show(message.message, message.fraction);
      case "result":
        return this.finish(message.result, message.partial === true);
      case "stale":
        return this.interrupt("stale", "stale", `This result is out of date. ${message.reason}`);
      case "cancelled":
        return this.interrupt("cancelled", "cancelled", "Cancelled.");
      case "failure":
        return this.fail(message.problems?.length ? problemList(message.problems, this.post) : message.message);
    }
  }

  fail(content: Node | string): void {
    this.interrupt("failed", "failure", content);
  }

  redraw(): void {
    this.drawing.abort();
    const { signal } = (this.drawing = new AbortController());
    const stage = { theme: editorTheme(), memory: this.memory, post: this.post, signal, takeStep: this.takeStep };
    refill(this.output, this.result ? resultView(this.result, stage) : []);
    this.nameControls(this.output);
  }

  private get declared(): Declaration | undefined {
    return this.analyses.find(({ name }) => name === this.request?.analysis);
  }

  /** A report's sections speak of other tabs' controls. */
  private nameControls(root: HTMLElement): void {
    nameControlsIn(root, [this.declared ?? [], this.analyses].flat().flatMap(optionsOf));
  }

  private readonly change = (changed: OptionValues = {}): void => {
    if (!this.request) return;
    this.request = { ...this.request, options: { ...this.request.options, ...changed } };
    this.post({ type: "run", request: this.request });
  };

  private requestFor({ subject }: Request, analysis: Declaration, chosen: OptionValues = {}): Request {
    const options = { ...this.memory.optionsFor(analysis, this.analyses, this.models), ...chosen };
    return { subject, analysis: analysis.name, options };
  }

  private readonly takeStep = ({ analysis, options, edit }: NextStep): void => {
    const target = this.analyses.find(({ name }) => name === analysis);
    if (!target || !this.request) return;
    // The step is about the model on show, even from a tab that keeps its model to itself.
    const { model } = this.request.options;
    const carries = model !== undefined && target.options.some(({ name }) => name === "model");
    const request = this.requestFor(this.request, target, { ...(carries && { model }), ...options });
    this.post(edit ? { type: "applyEdit", next: request } : { type: "run", request });
  };

  private begin(request: Request, models: readonly string[]): void {
    const topic = (of?: Request) => JSON.stringify([of?.analysis, of?.subject.study, of?.subject.catalog]);
    if (topic(request) !== topic(this.request)) {
      this.result = undefined;
      this.redraw();
    }
    if (request.subject.study !== this.request?.subject.study) this.excuses = {};
    [this.request, this.models] = [request, models];
    this.memory.remember(request);
    this.element.dataset.analysis = request.analysis;
    this.output.classList.add("outdated");
    this.showTabs(request);
    this.showDraft(request);
    this.showControls(request, models);
    this.showBrush();
    this.progress.show("Starting…");
    this.enter("running", this.progress.element);
  }

  private finish(result: Result, partial: boolean): void {
    this.result = result;
    const { types = [] } = result;
    if (this.request && JSON.stringify(types) !== JSON.stringify(this.types)) {
      this.types = types;
      this.showControls(this.request, result.models);
    }
    const excuses = result.guidance?.excuses ?? {};
    if (this.request && JSON.stringify(excuses) !== JSON.stringify(this.excuses)) {
      this.excuses = excuses;
      this.showTabs(this.request);
    }
    this.output.classList.remove("outdated");
    this.enter(partial ? "running" : "done", partial && this.progress.element);
    this.announcer.textContent = result.verdict;
    this.showBrush();
    this.redraw();
  }

  private interrupt(state: State, kind: Parameters<typeof notice>[0], content: Node | string): void {
    if (state === "stale") this.output.classList.add("outdated");
    if (state === "stale" && this.request) {
      // The change may be just what a disabled tab was waiting for.
      this.excuses = {};
      this.showTabs(this.request);
    }
    this.enter(
      state,
      notice(kind, content, () => this.change()),
    );
    this.nameControls(this.status);
  }

  private enter(state: State, status: Child): void {
    this.element.dataset.state = state;
    if (this.status.firstChild !== status) setChildren(this.status, status);
  }

  private showTabs(request: Request): void {
    const { analyses, excuses } = this;
    const { label } = request.subject;
    const open = (analysis: Declaration) => this.post({ type: "run", request: this.requestFor(request, analysis) });
    const recent = this.memory.requests.map(({ analysis }) => analysis);
    refill(this.tabs, [html("h1", { title: label }, label), ...tabRows({ analyses, recent, excuses, open })]);
    this.form.parentElement?.setAttribute("aria-labelledby", `tab-${request.analysis}`);
  }

  private showDraft({ subject }: Request): void {
    const text = "This catalog has no study yet, so a proposed one is used. Any change here creates it.";
    const create = button({ class: "create-study primary" }, "Create the study", () =>
      this.post({ type: "editStudy" }),
    );
    setChildren(this.draft, subject.isDraft && html("div", { class: "notice draft" }, html("div", {}, text), create));
  }

  /** The same controls stay while they can, so that typing in one is not interrupted by a run. */
  private showControls({ analysis, options }: Request, models: readonly string[]): void {
    const { declared } = this;
    // A type that the study has lost stays in the menu, so that it can be cleared.
    const types = [...new Set([...this.types, ...(options.type ? [String(options.type)] : [])])];
    const key = JSON.stringify([analysis, models, types]);
    if (this.controls?.key !== key) {
      this.controls = declared && { key, ...controls(declared, models, this.change, types) };
      setChildren(this.form, this.controls?.element);
    }
    this.controls?.show(options);
  }

  private showBrush(): void {
    this.brushing.abort();
    const { signal } = (this.brushing = new AbortController());
    // A period of the analysis's own, such as a forecast's, is no part of the window to be brushed.
    const takesPart = this.declared?.options.some(({ name, optional }) => name === "start" && !optional);
    const takesInstant = this.declared?.options.some(({ name }) => name === instantOption.name);
    const chooser = takesInstant ? timeSlider : takesPart && timeBrush;
    const timeline = this.result?.timeline;
    refill(this.brush, [timeline && chooser && chooser(timeline, this.request?.options ?? {}, this.change, signal)]);
  }
}
