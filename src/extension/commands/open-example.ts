import { Uri, workspace } from "vscode";
import { isStudy } from "../files/documents";
import { showFile } from "../files/show";
import { exists } from "../files/write";
import type { Command } from "./command";

/** Opens a copy that the user can edit, and that keeps their edits from one time to the next. */
export const openExample: Command = async ({ extensionUri, storageUri }) => {
  const original = Uri.joinPath(extensionUri, "examples", "california");
  const copy = Uri.joinPath(Uri.file(storageUri.fsPath), "california");
  await workspace.fs.createDirectory(copy);
  const names = (await workspace.fs.readDirectory(original)).map(([name]) => name);
  for (const name of names) {
    const file = Uri.joinPath(copy, name);
    // Written, not copied: an installed extension's files may be read-only.
    if (!(await exists(file)))
      await workspace.fs.writeFile(file, await workspace.fs.readFile(Uri.joinPath(original, name)));
  }
  const [study] = names.map((name) => Uri.joinPath(copy, name)).filter(isStudy);
  await showFile(study);
};
