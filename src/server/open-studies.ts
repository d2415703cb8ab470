import type { Connection, Diagnostic } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { DataChecks, type DataSources } from "./data-checks";
import { diagnostics } from "./features/diagnostics";
import { StudyDocument } from "./study-document";

interface OpenStudy {
  document: StudyDocument;
  readonly checks?: DataChecks;
  /** By URI: the study's own, and those of its data files. */
  published: ReadonlyMap<string, Diagnostic[]>;
}

export interface Settings {
  readonly manualUri?: string;
  /** Absent when data may not be read. */
  readonly sources?: DataSources;
  /** Called when a check with data has changed what lenses and colours show. */
  refresh(): void;
}

/** Keeps each open study's diagnostics up to date: those of the text at once, and those of the data soon after. */
export class OpenStudies {
  private readonly studies = new Map<string, OpenStudy>();

  constructor(
    private readonly connection: Connection,
    private readonly settings: Settings,
  ) {}

  get(uri: string): StudyDocument | undefined {
    return this.studies.get(uri)?.document;
  }

  update(source: TextDocument): void {
    const { uri, languageId, version } = source;
    const document = new StudyDocument(TextDocument.create(uri, languageId, version, source.getText()));
    const { sources } = this.settings;
    const known = this.studies.get(uri);
    if (known) document.inherit(known.document);
    const study = known ?? { document, checks: sources && new DataChecks(sources), published: new Map() };
    study.document = document;
    this.studies.set(uri, study);
    this.publish(study);
    void this.checkWithData(study);
  }

  close(uri: string): void {
    const study = this.studies.get(uri);
    study?.checks?.cancel();
    this.studies.delete(uri);
    for (const target of study?.published.keys() ?? []) this.send(target);
  }

  fileChanged(uri: string): void {
    for (const study of this.studies.values()) if (study.checks?.invalidate(uri)) void this.checkWithData(study);
  }

  private async checkWithData(study: OpenStudy): Promise<void> {
    const { document } = study;
    try {
      const report = await study.checks?.run(document);
      if (!report) return;
      document.learn(report);
    } catch (failure) {
      this.connection.console.error(
        `Checking ${document.uri} failed: ${failure instanceof Error ? failure.stack : failure}`,
      );
      document.learn({ problems: document.check.problems, models: [] });
    }
    this.publish(study);
    this.settings.refresh();
  }

  private publish(study: OpenStudy): void {
    const before = study.published.keys();
    study.published = diagnostics(study.document, (file) => study.checks?.uriOf(file), this.settings.manualUri);
    for (const uri of new Set([...study.published.keys(), ...before])) this.send(uri);
  }

  /** Several studies may share a catalog, and find the same faults in it. */
  private send(uri: string): void {
    const all = [...this.studies.values()].flatMap(({ published }) => published.get(uri) ?? []);
    const distinct = new Map(all.map((found) => [JSON.stringify([found.range, found.message]), found]));
    void this.connection.sendDiagnostics({ uri, version: this.get(uri)?.version, diagnostics: [...distinct.values()] });
  }
}
