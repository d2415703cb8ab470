import { languages, type Uri, workspace } from "vscode";
import { showFile } from "../files/show";
import { askWhereToSave, writeFile } from "../files/write";
import { type Order, prepareJob, runLogged, summaryOf } from "../jobs";
import { notify, withProgress } from "../notices";
import type { Runner } from "../../workers/runner";
import { type AnalysisCommand, orderFor } from "./command";

/** Stays clear of the size at which VS Code stops sharing a document with extensions. */
const LARGEST_UNTITLED = 40e6;

export const simulate: AnalysisCommand = async (invocation, analysis) =>
  draw(invocation.runner, await orderFor(invocation, analysis));

async function draw(runner: Runner, order: Order) {
  const { result } = await withProgress(`Simulating ${order.options.model ?? "the model"}`, async (task) =>
    runLogged(runner, await prepareJob(order, { csv: true }), task),
  );
  await showFile(await catalogOf(result.csv ?? "", order));
  const seed = Number(result.provenance.options.seed) + 1;
  const text = [result.verdict, ...result.warnings.map(({ message }) => message)].join(" ");
  notify(result.warnings.length > 0 ? "warning" : "information", text, {
    "Another Draw": () => draw(runner, { ...order, options: { ...order.options, seed } }),
  });
  return summaryOf(result);
}

async function catalogOf(csv: string, { subject }: Order): Promise<Uri> {
  if (csv.length <= LARGEST_UNTITLED) {
    const language = (await languages.getLanguages()).includes("csv") ? "csv" : "plaintext";
    return (await workspace.openTextDocument({ content: csv, language })).uri;
  }
  const uri = await askWhereToSave(subject.study, "simulated.csv");
  await writeFile(uri, csv);
  return uri;
}
