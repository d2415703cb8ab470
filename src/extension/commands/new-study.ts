import { Uri, window } from "vscode";
import { refuse } from "../../core/problem";
import { isStudy } from "../files/documents";
import { readInput } from "../files/inputs";
import { baseName, folderOf, stemOf } from "../files/paths";
import { showFile } from "../files/show";
import { exists, writeFile } from "../files/write";
import { answerTo, withProgress } from "../notices";
import { chooseReading } from "../subject/choose-reading";
import { activeFile } from "../subject/choose-subject";
import type { Command } from "./command";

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

async function unusedName(catalog: Uri): Promise<Uri> {
  for (let number = 1; ; number++) {
    const uri = Uri.joinPath(folderOf(catalog), `${stemOf(catalog)}${number === 1 ? "" : `-${number}`}.stpp`);
    if (!(await exists(uri))) return uri;
  }
}
