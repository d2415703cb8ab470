import { commands, type Range, type Uri, ViewColumn, window } from "vscode";
import { fileOfTab, tabOf } from "./documents";

/** Shows a file where it is already open, or else with the other files, so that it does not cover the panel. */
export async function showFile(uri: Uri, selection?: Range): Promise<void> {
  const group = tabOf(uri)?.group ?? window.tabGroups.all.find(({ activeTab }) => !activeTab || fileOfTab(activeTab));
  const viewColumn = group?.viewColumn ?? ViewColumn.Beside;
  // Unlike showTextDocument, this command opens files over 50 MB.
  await commands.executeCommand("vscode.open", uri, { viewColumn, selection, preview: false });
}
