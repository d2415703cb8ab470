import { mkdtempSync, writeFileSync } from "node:fs";
import path from "node:path";
import { commands, Uri, window, workspace, WorkspaceEdit } from "vscode";

export const run = (name, ...args) => commands.executeCommand(`lambdascope.${name}`, ...args);

/** Writes files to a new folder of the workspace, and gives the function that names a file in it. */
export function folderWith(files) {
  const folder = mkdtempSync(path.join(workspace.workspaceFolders[0].uri.fsPath, "case "));
  for (const [name, content] of Object.entries(files)) writeFileSync(path.join(folder, name), content);
  return (name) => Uri.file(path.join(folder, name));
}

export async function insertAtLine(document, line, text) {
  const edit = new WorkspaceEdit();
  edit.insert(document.uri, document.lineAt(line).range.start, text);
  await workspace.applyEdit(edit);
}

export const openTabs = () => window.tabGroups.all.flatMap((group) => group.tabs);

export async function closeEverything() {
  for (const document of workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
    await window.showTextDocument(document);
    await commands.executeCommand("workbench.action.revertAndCloseActiveEditor");
  }
  await commands.executeCommand("workbench.action.closeAllEditors");
}
