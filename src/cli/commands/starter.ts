import { existsSync } from "node:fs";
import { dirname, relative, sep } from "node:path";
import type { Command } from "commander";
import { refuse } from "../../core/problem";
import { starterStudy } from "../../core/study/starter";
import { writeSafely } from "../../workers/write-file";
import { readInput } from "../read-file";
import { Session } from "../session";
import { print, printableOnScreen, printChunks } from "../terminal";

async function starter(catalogPath: string, output?: string): Promise<void> {
  if (output !== undefined && existsSync(output))
    refuse("cannot-write", `${output} exists already. Choose another name.`);
  const fromStudy = relative(dirname(output ?? "study.stpp"), catalogPath).replaceAll(sep, "/");
  const text = starterStudy(fromStudy, readInput(catalogPath));
  if (output === undefined) return printChunks([printableOnScreen(text)]);
  await writeSafely(output, text);
  await print(`Wrote ${output}`);
}

export function starterCommand(program: Command): void {
  program
    .command("starter")
    .description("write a first study for a catalog, with its window and two models")
    .argument("<catalog>", "a catalog, in any format")
    .option("-o, --output <file>", "write a new .stpp file in place of printing")
    .action((catalogPath: string, { output }: { output?: string }) =>
      new Session({}).guard(() => starter(catalogPath, output)),
    );
}
