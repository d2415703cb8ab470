import { TabInputWebview, Uri, ViewColumn, type WebviewPanel, window } from "vscode";
import { DECLARATIONS } from "../../core/analysis/jobs/declarations";
import type { FromPanel, ToPanel } from "../../webview/messages";
import { allTabs } from "../files/documents";
import { log } from "../log";
import { notify } from "../notices";
import { loadPage } from "./page";

export const VIEW_TYPE = "lambdascope.results";

/** How long the page may take to load, on each try. */
const PATIENCE_MS = [8000, 20_000, 60_000];

export interface PanelListener {
  received(message: FromPanel): void;
  becameVisible(): void;
  closed(): void;
}

/** The one results panel. A page that loads late, or again, is sent all that the current run has said so far. */
export class Panel {
  private view?: WebviewPanel;
  private isReady = false;
  private transcript: ToPanel[] = [];

  constructor(
    private readonly extensionUri: Uri,
    private readonly listener: PanelListener,
  ) {}

  get isVisible(): boolean {
    return this.view?.visible ?? false;
  }

  /** The editor keeps the focus, so that the next command runs on the same file. */
  reveal(): void {
    if (this.view) return this.view.reveal(this.view.viewColumn, true);
    // After a reload, a hidden panel is only a tab until it is shown. The new one takes its place.
    const dormant = allTabs().filter(
      ({ input }) => input instanceof TabInputWebview && input.viewType.endsWith(VIEW_TYPE),
    );
    const column = dormant.at(0)?.group.viewColumn;
    void window.tabGroups.close(dormant, true);
    this.open(column, PATIENCE_MS);
  }

  /** In a browser, webviews that load together contend for one service worker, and the loser stays blank. */
  private open(viewColumn: ViewColumn | undefined, [patience, ...further]: readonly number[]): void {
    const place = { viewColumn: viewColumn ?? ViewColumn.Beside, preserveFocus: true };
    const view = window.createWebviewPanel(VIEW_TYPE, "Lambdascope", place, { retainContextWhenHidden: true });
    this.adopt(view);
    const timer = setInterval(() => {
      const isBlank = view === this.view && !this.isReady;
      if (isBlank && !view.visible) return;
      clearInterval(timer);
      if (!isBlank) return;
      if (further.length === 0) return notify("error", 'The panel does not load. Try "Developer: Reload Window".');
      log.warn("The panel did not load, and is opened again.");
      this.view = undefined;
      this.open(view.viewColumn, further);
      view.dispose();
    }, patience);
  }

  /** Takes over a new panel, or one that VS Code has restored. */
  adopt(view: WebviewPanel): void {
    if (this.view) return void view.dispose();
    this.view = view;
    view.iconPath = Uri.joinPath(this.extensionUri, "media", "icon.png");
    view.webview.onDidReceiveMessage((message: FromPanel) => this.receive(message));
    view.onDidChangeViewState(() => view.visible && this.listener.becameVisible());
    view.onDidDispose(() => {
      if (view !== this.view) return;
      this.view = undefined;
      this.isReady = false;
      this.transcript = [];
      this.listener.closed();
    });
    loadPage(view.webview, this.extensionUri);
  }

  post(message: ToPanel): void {
    const earlier = message.type === "running" ? [] : this.transcript.filter(({ type }) => type !== message.type);
    this.transcript = [...earlier, message];
    if (this.isReady) void this.view?.webview.postMessage(message);
  }

  private receive(message: FromPanel): void {
    if (message.type === "ready") {
      this.isReady = true;
      const backlog: ToPanel[] = [{ type: "analyses", analyses: DECLARATIONS }, ...this.transcript];
      for (const item of backlog) void this.view?.webview.postMessage(item);
    }
    this.listener.received(message);
  }
}
