import { createHash } from "node:crypto";
import { plainHost } from "../../src/core/host";
import { createModel } from "../../src/core/model/model";
import { refuse } from "../../src/core/problem";
import { loadStudy } from "../../src/core/study/load";

/** An input file from text or bytes. */
export function fileFrom(name, content) {
  const bytes = new Uint8Array(Buffer.from(content));
  return { name, bytes, hash: createHash("sha256").update(bytes).digest("hex") };
}

/** Loads a study whose files are given as `{path: text or bytes}`. */
export function studyFrom(text, contents = {}, host = plainHost()) {
  const read = (path) =>
    Object.hasOwn(contents, path) ? fileFrom(path, contents[path]) : refuse("missing-file", `No file ${path}.`);
  return loadStudy({ text, read }, host);
}

/** The study, and its first model. */
export function firstModelFrom(text, contents, host = plainHost()) {
  const study = studyFrom(text, contents, host);
  return { study, model: createModel(study, study.checked.models[0], host) };
}

/** A table of objects that have the same keys. */
export function csvFrom(records) {
  return [Object.keys(records[0] ?? {}), ...records.map(Object.values)].join("\n");
}
