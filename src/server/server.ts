import {
  CodeActionKind,
  CodeLensRefreshRequest,
  SemanticTokensRefreshRequest,
  TextDocuments,
  TextDocumentSyncKind,
  type Connection,
  type InitializeParams,
  type ServerCapabilities,
  type TextDocumentIdentifier,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { DataSources } from "./data-checks";
import { codeLenses } from "./features/code-lens";
import { completion } from "./features/completion";
import { folding } from "./features/folding";
import { formatting } from "./features/formatting";
import { hover } from "./features/hover";
import { definition, highlights, references } from "./features/navigation";
import { outline } from "./features/outline";
import { quickFixes } from "./features/quick-fixes";
import { prepareRename, rename } from "./features/rename";
import { LEGEND, semanticTokens } from "./features/semantic-tokens";
import { signatureHelp } from "./features/signature-help";
import type { FolderReader } from "./features/text-completion";
import { OpenStudies } from "./open-studies";
import { READ_FILE, READ_FOLDER, type InitializationOptions } from "./protocol";
import type { StudyDocument } from "./study-document";

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: TextDocumentSyncKind.Incremental,
  completionProvider: { triggerCharacters: ['"', "/"] },
  signatureHelpProvider: { triggerCharacters: ["(", ","], retriggerCharacters: [":"] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  foldingRangeProvider: true,
  documentFormattingProvider: true,
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  codeLensProvider: {},
  semanticTokensProvider: { legend: LEGEND, full: true },
};

function answerRequests(connection: Connection, studies: OpenStudies, dataChecks: boolean): void {
  const on =
    <Params extends { textDocument: TextDocumentIdentifier }, Answer>(
      feature: (document: StudyDocument, params: Params) => Answer,
    ) =>
    (params: Params) => {
      const document = studies.get(params.textDocument.uri);
      return document && feature(document, params);
    };
  const foldersOf =
    ({ uri }: StudyDocument): FolderReader =>
    async (path) =>
      dataChecks ? connection.sendRequest(READ_FOLDER, { study: uri, path }) : [];

  connection.onCompletion(
    on(async (document, { position, context }) => {
      const items = await completion(document, position, foldersOf(document));
      // A slash also divides, and a quote also closes: they ask only for what goes between quotes.
      return context?.triggerCharacter ? items.filter(({ textEdit }) => textEdit) : items;
    }),
  );
  connection.onSignatureHelp(on((document, { position }) => signatureHelp(document, position)));
  connection.onHover(on((document, { position }) => hover(document, position)));
  connection.onDefinition(on((document, { position }) => definition(document, position)));
  connection.onReferences(
    on((document, { position, context }) => references(document, position, context.includeDeclaration)),
  );
  connection.onDocumentHighlight(on((document, { position }) => highlights(document, position)));
  connection.onPrepareRename(on((document, { position }) => prepareRename(document, position)));
  connection.onRenameRequest(on((document, { position, newName }) => rename(document, position, newName)));
  connection.onDocumentSymbol(on(outline));
  connection.onFoldingRanges(on(folding));
  connection.onDocumentFormatting(on((document, { options }) => formatting(document, options)));
  connection.onCodeAction(
    on((document, { range, context }) => quickFixes(document, range, context.diagnostics, foldersOf(document))),
  );
  connection.onCodeLens(on(codeLenses));
  connection.languages.semanticTokens.on((params) => on(semanticTokens)(params) ?? { data: [] });
}

function refresher(connection: Connection, { capabilities: { workspace } }: InitializeParams): () => void {
  const requests = [
    workspace?.codeLens?.refreshSupport && CodeLensRefreshRequest.type,
    workspace?.semanticTokens?.refreshSupport && SemanticTokensRefreshRequest.type,
  ];
  // A request fails only when the editor is going away.
  return () => requests.forEach((request) => request && connection.sendRequest(request).catch(() => undefined));
}

export function serve(connection: Connection, runner: DataSources["runner"]): void {
  const documents = new TextDocuments(TextDocument);
  connection.onInitialize((params) => {
    const { manualUri, dataChecks = false }: Partial<InitializationOptions> = params.initializationOptions ?? {};
    const sources: DataSources = { runner, readFile: (request) => connection.sendRequest(READ_FILE, request) };
    const refresh = refresher(connection, params);
    const studies = new OpenStudies(connection, { manualUri, sources: dataChecks ? sources : undefined, refresh });
    documents.onDidChangeContent(({ document }) => studies.update(document));
    documents.onDidClose(({ document }) => studies.close(document.uri));
    connection.onDidChangeWatchedFiles(({ changes }) => changes.forEach(({ uri }) => studies.fileChanged(uri)));
    answerRequests(connection, studies, dataChecks);
    return { capabilities: CAPABILITIES };
  });
  documents.listen(connection);
  connection.listen();
}
