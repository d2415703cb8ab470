import { Disposable, RelativePattern, type Uri, workspace } from "vscode";
import { forgetInput } from "./inputs";
import { folderOf } from "./paths";

/** One save is several events: the document's, and the file system's. */
const SETTLE_MS = 150;

/** Calls back when one of its files, which need not exist or be in the workspace, is saved, made or deleted. */
export class FileWatch implements Disposable {
  private readonly timers = new Map<string, NodeJS.Timeout | undefined>();
  private readonly folders = new Map<string, Disposable>();
  private readonly saves = workspace.onDidSaveTextDocument(({ uri }) => this.notice(uri));

  constructor(private readonly onChange: (uri: Uri) => void) {}

  add(uri: Uri): void {
    if (this.timers.has(uri.toString())) return;
    this.timers.set(uri.toString(), undefined);
    const folder = uri.scheme === "untitled" ? undefined : folderOf(uri);
    if (!folder || this.folders.has(folder.toString())) return;
    const watcher = workspace.createFileSystemWatcher(new RelativePattern(folder, "*"));
    const events = [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete];
    this.folders.set(folder.toString(), Disposable.from(watcher, ...events.map((on) => on(this.notice, this))));
  }

  /** Reports a change, if the file is one of those watched. */
  notice(uri: Uri): void {
    if (!this.timers.has(uri.toString())) return;
    forgetInput(uri);
    clearTimeout(this.timers.get(uri.toString()));
    this.timers.set(uri.toString(), setTimeout(this.onChange, SETTLE_MS, uri));
  }

  dispose(): void {
    this.timers.forEach(clearTimeout);
    this.timers.clear();
    Disposable.from(this.saves, ...this.folders.values()).dispose();
  }
}
