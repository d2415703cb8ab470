import { Uri, workspace } from "vscode";
import { checkStudy } from "../../core/language/check";
import type { CheckedStudy } from "../../core/language/checked";
import { documentOf, isStudy, openFiles } from "../files/documents";
import { folderOf, resolveFrom } from "../files/paths";
import type { Subject } from "../jobs";

const MOST_STUDIES = 200;

/** What can be told of a study without its data. Parts with errors are left out. */
export interface StudyOutline {
  readonly uri: Uri;
  readonly checked: CheckedStudy;
  readonly isSound: boolean;
  readonly catalog?: Uri;
  /** Its regions, forecasts and rasters. */
  readonly files: readonly Uri[];
}

export async function outlineOf(uri: Uri): Promise<StudyOutline> {
  const text = documentOf(uri)?.getText() ?? (await workspace.decode(await workspace.fs.readFile(uri), { uri }));
  const { study: checked, problems } = checkStudy(text);
  return {
    uri,
    checked,
    isSound: problems.every(({ severity }) => severity !== "error"),
    catalog: checked.catalog?.file && resolveFrom(uri, checked.catalog.file.path),
    files: checked.files.map(({ path }) => resolveFrom(uri, path)),
  };
}

/** Every file that a run on the subject reads. */
export function inputsOf(subject: Subject, outline: StudyOutline): Uri[] {
  const catalog = subject.catalog ?? outline.catalog;
  return [subject.study, ...(catalog ? [catalog] : []), ...outline.files];
}

/** The studies that are open, then those beside `file`, then the rest of the workspace's. */
export async function findStudies(file?: Uri): Promise<StudyOutline[]> {
  const searches = [siblingsOf(file), workspace.findFiles("**/*.stpp", "**/node_modules/**", MOST_STUDIES)];
  const uris = [...openFiles(), ...(await thoseThatSucceed(searches)).flat()].filter(isStudy);
  const distinct = new Map(uris.map((uri) => [uri.toString(), uri]));
  return thoseThatSucceed([...distinct.values()].map(outlineOf));
}

async function siblingsOf(file: Uri | undefined): Promise<Uri[]> {
  if (!file) return [];
  const folder = folderOf(file);
  return (await workspace.fs.readDirectory(folder)).map(([name]) => Uri.joinPath(folder, name));
}

/** One unreadable folder or study must not hide the others. */
async function thoseThatSucceed<T>(attempts: readonly Thenable<T>[]): Promise<T[]> {
  return (await Promise.allSettled(attempts)).flatMap((attempt) =>
    attempt.status === "fulfilled" ? [attempt.value] : [],
  );
}
