import { Disposable, type Uri, workspace } from "vscode";
import { LANGUAGE_ID } from "../files/documents";
import { reportingFailure } from "../notices";
import { setting } from "../settings";

/** Runs the language server from the first study on, and restarts it when what it may read changes. */
export class LanguageService {
  private running?: { readonly dataChecks: boolean; stop(): Promise<void> };
  private turn: Promise<unknown> = Promise.resolve();
  private readonly listeners = Disposable.from(
    workspace.onDidOpenTextDocument(() => this.update()),
    workspace.onDidChangeConfiguration(() => this.update()),
    workspace.onDidGrantWorkspaceTrust(() => this.update()),
  );

  constructor(private readonly extensionUri: Uri) {
    this.update();
  }

  async stop(): Promise<void> {
    this.listeners.dispose();
    await this.turn;
    await this.running?.stop();
  }

  private update(): void {
    this.turn = this.turn.then(() => reportingFailure(() => this.restartIfNeeded()));
  }

  private async restartIfNeeded(): Promise<void> {
    const dataChecks = workspace.isTrusted && setting("dataChecks");
    if (this.running?.dataChecks === dataChecks) return;
    if (!this.running && !workspace.textDocuments.some(({ languageId }) => languageId === LANGUAGE_ID)) return;
    await this.running?.stop();
    // Loaded late, because the protocol library is most of what activation would otherwise evaluate.
    const { startClient } = await import("./client");
    this.running = { dataChecks, stop: await startClient(this.extensionUri, dataChecks) };
  }
}
