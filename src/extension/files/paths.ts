import path from "node:path";
import { Uri, workspace } from "vscode";
import { refuse } from "../../core/problem";

export const sameUri = (a: Uri | undefined, b: Uri | undefined) => a?.toString() === b?.toString();

export const baseName = (uri: Uri) => path.posix.basename(uri.path);

/** The base name without its extensions: "events" for events.csv.gz. */
export const stemOf = (uri: Uri) => path.posix.parse(baseName(uri).replace(/\.gz$/i, "")).name;

/** The name that messages and exports use. It says nothing of the machine, since exports get published. */
export function displayName(uri: Uri): string {
  return workspace.getWorkspaceFolder(uri) ? workspace.asRelativePath(uri, false) : baseName(uri);
}

/** An untitled document counts as being in the workspace's first folder. */
export function folderOf(uri: Uri): Uri {
  if (uri.scheme !== "untitled") return Uri.joinPath(uri, "..");
  return (
    workspace.workspaceFolders?.[0]?.uri ?? refuse("missing-file", `Save ${baseName(uri)} first: it is in no folder.`)
  );
}

/** Where a path in a study points. Studies travel between systems, so either slash separates folders. */
export function resolveFrom(study: Uri, written: string): Uri {
  const portable = written.replaceAll("\\", "/");
  if (!path.isAbsolute(portable)) return Uri.joinPath(folderOf(study), portable);
  return ["file", "untitled"].includes(study.scheme) ? Uri.file(portable) : study.with({ path: portable });
}
