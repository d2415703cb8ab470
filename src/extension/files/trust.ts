import { realpath } from "node:fs/promises";
import { Uri, workspace } from "vscode";
import { refuse } from "../../core/problem";
import { folderOf } from "./paths";

async function withoutLinks(uri: Uri): Promise<string> {
  const real = uri.scheme === "file" ? await realpath(uri.fsPath).catch(() => undefined) : undefined;
  return (real === undefined ? uri : Uri.file(real)).toString().replace(/\/?$/, "/");
}

/** A study cannot run code, but it names files, and results quote them: a stranger's study must not reach out. */
export async function requireTrustedPath(study: Uri, file: Uri): Promise<void> {
  if (workspace.isTrusted) return;
  const home = workspace.getWorkspaceFolder(study)?.uri ?? folderOf(study);
  const looksInside = file.toString().startsWith(home.toString().replace(/\/?$/, "/"));
  if (looksInside && (await withoutLinks(file)).startsWith(await withoutLinks(home))) return;
  const remedy = "Trust the workspace, or move the file into it.";
  refuse("missing-file", `In Restricted Mode, a study reads no file outside its workspace folder. ${remedy}`);
}
