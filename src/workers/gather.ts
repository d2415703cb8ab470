import { createHash } from "node:crypto";
import type { OptionValues } from "../core/analysis/analysis";
import type { Job } from "../core/analysis/result";
import type { InputFile } from "../core/files";
import { checkStudy } from "../core/language/check";

const sha256 = (content: string | Uint8Array) => createHash("sha256").update(content).digest("hex");

/** Puts the bytes in shared memory, so that handing them to another thread copies nothing. */
export function inputFile(name: string, content: Uint8Array): InputFile {
  const bytes = new Uint8Array(new SharedArrayBuffer(content.length));
  bytes.set(content);
  return { name, bytes, hash: sha256(content) };
}

export interface JobRequest {
  readonly analysis: string;
  readonly options: OptionValues;
  readonly study: { readonly name: string; readonly text: string };
  /** Overrides the study's own catalog. */
  readonly catalog?: InputFile;
  readonly wants: Job["wants"];
}

/**
 * Reads the files that a study names. `read` takes a path as written in the study. The message of its failure is kept
 * in the job, to be reported at the place in the study that names the file.
 */
export async function gatherJob(request: JobRequest, read: (path: string) => Promise<InputFile>): Promise<Job> {
  const { study } = checkStudy(request.study.text);
  const attempt = (path: string) =>
    read(path).catch((failure: unknown) => (failure instanceof Error ? failure.message : String(failure)));

  const catalogPath = request.catalog ? undefined : study.catalog?.file?.path;
  const catalog = catalogPath === undefined ? request.catalog : await attempt(catalogPath);
  const paths = [...new Set(study.files.map(({ path }) => path))];
  const files = await Promise.all(paths.map(async (path) => [path, await attempt(path)] as const));
  if (catalogPath !== undefined && typeof catalog === "string") files.push([catalogPath, catalog]);

  return {
    ...request,
    study: { ...request.study, hash: sha256(request.study.text) },
    catalog: typeof catalog === "string" ? undefined : catalog,
    files: Object.fromEntries(files),
  };
}
