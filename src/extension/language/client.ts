import { type Diagnostic, Uri } from "vscode";
import {
  DidChangeWatchedFilesNotification,
  FileChangeType,
  LanguageClient,
  TransportKind,
} from "vscode-languageclient/node";
import { type InitializationOptions, READ_FILE, READ_FOLDER, type ReadFileParams } from "../../server/protocol";
import { linkToCode, manualUri } from "../commands/explain-codes";
import { LANGUAGE_ID } from "../files/documents";
import { FileWatch } from "../files/watch";
import { log } from "../log";
import { readFile, readFolder } from "./file-requests";

function linkToManual(diagnostic: Diagnostic): Diagnostic {
  const { code } = diagnostic;
  if (typeof code === "object") code.target = linkToCode(String(code.value));
  return diagnostic;
}

/** Starts the language server, and gives the function that stops it. */
export async function startClient(extensionUri: Uri, dataChecks: boolean): Promise<() => Promise<void>> {
  const initializationOptions: InitializationOptions = { manualUri: manualUri(extensionUri).toString(), dataChecks };
  const server = { module: Uri.joinPath(extensionUri, "dist", "server.js").fsPath, transport: TransportKind.ipc };
  const client = new LanguageClient("lambdascope", "Lambdascope", server, {
    documentSelector: [{ language: LANGUAGE_ID }],
    initializationOptions,
    outputChannel: log,
    middleware: { handleDiagnostics: (uri, diagnostics, next) => next(uri, diagnostics.map(linkToManual)) },
  });
  const watch = new FileWatch((uri) => {
    const changes = [{ uri: uri.toString(), type: FileChangeType.Changed } as const];
    void client.sendNotification(DidChangeWatchedFilesNotification.type, { changes });
  });
  if (dataChecks) {
    client.onRequest(READ_FILE, (params: ReadFileParams) => readFile(params, watch));
    client.onRequest(READ_FOLDER, readFolder);
  }
  await client.start();
  return () => {
    watch.dispose();
    return client.dispose();
  };
}
