import { FileType, Uri, workspace } from "vscode";
import type { FolderEntry, PathParams, ReadFileParams, ReadFileResult } from "../../server/protocol";
import { readStoredInput } from "../files/inputs";
import { resolveFrom } from "../files/paths";
import type { FileWatch } from "../files/watch";

/** A file travels to the server as one string, and Node's longest is 512 MB. */
const LARGEST_FILE = 350 * 2 ** 20;
const TOO_LARGE = "is too large to check while you type. Commands can still read it; turn off lambdascope.dataChecks.";

export async function readFile({ study, path, known }: ReadFileParams, watch: FileWatch): Promise<ReadFileResult> {
  try {
    const uri = resolveFrom(Uri.parse(study), path);
    watch.add(uri);
    const { name, bytes, hash } = await readStoredInput(uri);
    if (bytes.length > LARGEST_FILE) return { failure: `${name} ${TOO_LARGE}` };
    const version = `${uri.toString()} ${hash}`;
    const base64 = version === known ? undefined : Buffer.from(bytes.buffer).toString("base64");
    return { uri: uri.toString(), version, base64 };
  } catch (error) {
    return { failure: error instanceof Error ? error.message : String(error) };
  }
}

export async function readFolder({ study, path }: PathParams): Promise<FolderEntry[]> {
  try {
    const entries = await workspace.fs.readDirectory(resolveFrom(Uri.parse(study), path));
    return entries.map(([name, type]) => ({ name, isFolder: Boolean(type & FileType.Directory) }));
  } catch {
    return [];
  }
}
