import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { commands, env, Range, type Uri, workspace } from "vscode";
import { commandLine } from "../../cli/command-line";
import { provenanceOf } from "../../core/analysis/framework/job";
import type { Job, Provenance, Result } from "../../core/analysis/framework/result";
import { isGzip } from "../../core/catalog/bytes/compression";
import { binaryFormat } from "../../core/catalog/bytes/signatures";
import { EXPORT_FORMATS, type ExportKind, exportText } from "../../core/catalog/forecasts/writers";
import { checkStudy } from "../../core/language/check";
import { type StudyChange, studyEdit } from "../../core/language/study-edits";
import { type Fix, type Problem, refuse } from "../../core/problem";
import { provenanceLines } from "../../figures/facts";
import type { FromPanel } from "../../webview/messages";
import { Runner } from "../../workers/runner";
import { applyToStudy } from "../edits/apply";
import { movedSpan } from "../edits/tokens";
import { isUnsaved, rangeOf } from "../files/documents";
import { adoptDraft, textOfStudy } from "../files/drafts";
import { readInput } from "../files/inputs";
import { baseName, displayName } from "../files/paths";
import { showFile, showInBrowser } from "../files/show";
import { type FileContent, askWhereToSave, writeFile } from "../files/write";
import { type Order, prepareJob, runLogged } from "../jobs";
import { notify, withProgress } from "../notices";
import { orderOf } from "./requests";

/** What the panel shows, as far as its run has got. */
export interface Shown {
  readonly order: Order;
  inputs: readonly Uri[];
  job?: Job;
  result?: Result;
}

type Action = Exclude<FromPanel, { type: "ready" | "run" | "cancel" }>;

/** Does what the panel asks of the editor, and gives the order to run after it, if there is one. */
export async function perform(action: Action, shown: Shown): Promise<Order | undefined> {
  switch (action.type) {
    case "revealLine":
      return void (await revealLine(shown, shown.job?.catalog?.name, action.line));
    case "revealProblem":
      return void (await revealProblem(shown, action.problem));
    case "applyEdit":
      if (!action.next) return void (await applyEdit(shown, shown.result?.edit));
      return (await applyEdit(shown, shown.result?.guidance?.next?.edit)) ? orderOf(action.next) : undefined;
    case "editStudy":
      return editStudy(shown, action.change);
    case "export":
      return void (await saveExport(shown, action.fileName, async () => action.bytes));
    case "exportForecast":
      return void (await saveForecast(shown, action.fileName, action.kind));
    case "copyCommand":
      return void (await copyCommand(shown, action.provenance));
  }
}

const isText = (bytes: Uint8Array) => !isGzip(bytes) && !binaryFormat(bytes);

async function revealLine({ inputs }: Shown, name: string | undefined, line: number): Promise<void> {
  const uri = inputs.find((input) => displayName(input) === name);
  if (!uri || line < 1) return;
  if (isText((await readInput(uri)).bytes)) return showFile(uri, new Range(line - 1, 0, line - 1, 1e6));
  notify("information", `That is row ${line} of ${name}, which the editor cannot show as text.`);
}

async function revealProblem(shown: Shown, { span, place }: Problem): Promise<void> {
  if (place && (place.line || !span)) return revealLine(shown, place.file, place.line ?? 1);
  const { study } = shown.order.subject;
  await adoptDraft(study);
  const document = await workspace.openTextDocument(study);
  const text = document.getText();
  await showFile(study, span && rangeOf(document, movedSpan(span, shown.job?.study.text ?? text, text)));
}

async function applyEdit({ order, job }: Shown, edit: Fix | undefined): Promise<boolean> {
  if (!job || !edit) return false;
  const applied = await applyToStudy(order.subject.study, job.study.text, edit);
  if (!applied)
    notify("warning", "The study has changed since these values were computed, so they were not put into it.");
  return applied;
}

async function editStudy({ order }: Shown, change: StudyChange | undefined): Promise<Order> {
  const { study } = order.subject;
  await adoptDraft(study);
  const text = await textOfStudy(study);
  const { tree } = checkStudy(text);
  if (change && tree.problems.length > 0)
    refuse("syntax", `Mend the errors in ${baseName(study)} first, or undo them.`);
  const edit = change && studyEdit(tree, change);
  if (edit) await applyToStudy(study, text, edit);
  return order;
}

async function saveExport({ order, inputs }: Shown, fileName: string, make: () => Promise<FileContent>): Promise<void> {
  const uri = await askWhereToSave(order.subject.study, path.win32.basename(fileName));
  await writeFile(uri, await make(), inputs);
  const open = () =>
    uri.path.endsWith(".html") && !env.remoteName ? showInBrowser(uri) : commands.executeCommand("vscode.open", uri);
  notify("information", `Saved ${baseName(uri)}.`, { Open: open });
}

/** From the job that is shown, so that the file agrees with the figures even if the study has changed since. */
async function saveForecast(shown: Shown, fileName: string, kind: ExportKind): Promise<void> {
  const { job } = shown;
  if (!job) return;
  await saveExport(shown, fileName, async () => {
    const runner = new Runner();
    const { result } = await withProgress(`Exporting ${EXPORT_FORMATS[kind].label}`, (task) =>
      runLogged(runner, { ...job, wants: { [kind]: true } }, task),
    ).finally(() => runner.dispose());
    const text = exportText(result.exports ?? {}, kind, provenanceLines(result.provenance));
    return text ?? refuse("bad-option", "The result has changed, and no longer has that file.");
  });
}

async function copyCommand(shown: Shown, provenance: Provenance): Promise<void> {
  const { study, catalog } = shown.order.subject;
  await adoptDraft(study);
  const shell = process.platform === "win32" ? "powershell" : "posix";
  await env.clipboard.writeText(commandLine(provenance, { study: study.fsPath, catalog: catalog?.fsPath }, shell));
  const caveat = await whyItMayDiffer(shown, provenance);
  notify(caveat ? "warning" : "information", `Copied the command line. ${caveat}`);
}

async function whyItMayDiffer({ order, inputs }: Shown, provenance: Provenance): Promise<string> {
  const present = provenanceOf(await prepareJob(order, {}), provenance.options);
  if (!isDeepStrictEqual(present.inputs, provenance.inputs)) return "Its inputs have changed since this result.";
  const absent = inputs.filter((uri) => uri.scheme !== "file" || isUnsaved(uri)).map(baseName);
  return absent.length > 0 ? `It reads files from disk, so save ${absent.join(" and ")} there first.` : "";
}
