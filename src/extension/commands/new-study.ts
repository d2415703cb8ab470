import { Uri, window } from "vscode";
import type { InputFile } from "../../core/files";
import type { CatalogOptions } from "../../core/language/checked";
import { InputError, refuse } from "../../core/problem";
import type { Runner } from "../../workers/runner";
import { isStudy } from "../files/documents";
import { readInput } from "../files/inputs";
import { baseName, folderOf, stemOf } from "../files/paths";
import { showFile } from "../files/show";
import { exists, writeFile } from "../files/write";
import { answerTo, withProgress } from "../notices";
import { activeFile } from "../subject/choose-subject";
import type { Command } from "./command";

const DATE_ORDERS = [
  { label: "Day first", description: "3/4/2020 is 3 April", dates: "dmy" },
  { label: "Month first", description: "3/4/2020 is March 4", dates: "mdy" },
] as const;

export const newStudy: Command = async ({ target, runner }) => {
  const catalog = await chooseCatalog(target ?? activeFile());
  const file = await readInput(catalog);
  const options = await chooseReading(runner, file);
  const text = await withProgress(`Reading ${file.name}`, (task) =>
    runner.starter(baseName(catalog), file, options, task),
  );
  const study = await unusedName(catalog);
  await writeFile(study, text);
  await showFile(study);
};

async function chooseCatalog(file: Uri | undefined): Promise<Uri> {
  if (file && !isStudy(file)) {
    return file.scheme === "untitled"
      ? refuse("missing-file", "Save the catalog first, so that a study can name it.")
      : file;
  }
  return (await answerTo(window.showOpenDialog({ title: "New study for which catalog?" })))[0];
}

/** Asks what the file does not settle: the order of its dates, and the column of its times. */
async function chooseReading(runner: Runner, file: InputFile, options: CatalogOptions = {}): Promise<CatalogOptions> {
  let names: string[];
  try {
    names = await withProgress(`Reading ${file.name}`, (task) => runner.timeColumns(file, options, task));
  } catch (error) {
    if (options.dates || !(error instanceof InputError && error.message.includes('dates = "dmy"'))) throw error;
    const { dates } = await answerTo(
      window.showQuickPick(DATE_ORDERS, { title: `How are dates written in ${file.name}?` }),
    );
    return chooseReading(runner, file, { dates });
  }
  if (names.length === 0) return options;
  const items = [
    ...names.map((name) => ({ label: name, t: name })),
    { label: "None", description: "study the pattern in space alone", t: undefined },
  ];
  const { t } = await answerTo(window.showQuickPick(items, { title: `Which column of ${file.name} holds the times?` }));
  return t === undefined ? options : { ...options, columns: { t } };
}

async function unusedName(catalog: Uri): Promise<Uri> {
  for (let number = 1; ; number++) {
    const uri = Uri.joinPath(folderOf(catalog), `${stemOf(catalog)}${number === 1 ? "" : `-${number}`}.stpp`);
    if (!(await exists(uri))) return uri;
  }
}
