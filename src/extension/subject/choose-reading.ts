import { type QuickPickItem, window } from "vscode";
import type { InputFile } from "../../core/files";
import type { CatalogOptions } from "../../core/language/checked";
import { InputError } from "../../core/problem";
import type { Runner } from "../../workers/runner";
import { answerTo, withProgress } from "../notices";

type Answer = QuickPickItem & { readonly options: CatalogOptions };

/** A refusal may advise a catalog option, and there is no study yet to write it in. */
const REMEDIES: readonly { advice: string; option: keyof CatalogOptions; answers: Answer[] }[] = [
  {
    advice: 'dates = "dmy"',
    option: "dates",
    answers: [
      { label: "Day first", description: "3/4/2020 is 3 April", options: { dates: "dmy" } },
      { label: "Month first", description: "3/4/2020 is March 4", options: { dates: "mdy" } },
    ],
  },
  {
    advice: "skip_bad_rows",
    option: "skipBadRows",
    answers: [
      { label: "Skip the bad rows", description: "every result will count them", options: { skipBadRows: true } },
    ],
  },
];

/** Asks for what a catalog does not settle by itself. */
export async function chooseReading(
  runner: Runner,
  file: InputFile,
  options: CatalogOptions = {},
): Promise<CatalogOptions> {
  let candidates: string[];
  try {
    candidates = await withProgress(`Reading ${file.name}`, (task) => runner.timeColumns(file, options, task));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const remedy = REMEDIES.find(({ advice, option }) => !options[option] && error.message.includes(advice));
    if (!remedy) throw error;
    return chooseReading(runner, file, { ...options, ...(await ask(error.problems[0].message, remedy.answers)) });
  }
  if (candidates.length === 0) return options;
  const answers = [
    ...candidates.map((t) => ({ label: t, options: { columns: { t } } })),
    { label: "None", description: "study the pattern in space alone", options: {} },
  ];
  return { ...options, ...(await ask(`Which column of ${file.name} holds the times?`, answers)) };
}

async function ask(title: string, answers: readonly Answer[]): Promise<CatalogOptions> {
  return (await answerTo(window.showQuickPick(answers, { title }))).options;
}
