import { Command, CommanderError } from "commander";
import { events } from "../core/analysis/events/events";
import { VERSION } from "../core/analysis/framework/job";
import { ANALYSES } from "../core/analysis/jobs/table";
import { memoryShortage } from "../node/memory";
import { analysisCommand } from "./commands/analysis";
import { checkCommand } from "./commands/check";
import { eventsCommand } from "./commands/events";
import { starterCommand } from "./commands/starter";
import { EXIT } from "./exit-codes";
import { printAside } from "./terminal";

function createProgram(): Command {
  const program = new Command("lambdascope")
    .description("Find out where, when and why a space-time point process model is wrong.")
    .version(VERSION)
    .showHelpAfterError("Add --help to see the usage.")
    .configureOutput({ outputError: (text) => printAside(text.trimEnd()) })
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .exitOverride();
  starterCommand(program);
  checkCommand(program);
  eventsCommand(program);
  // Declaring the commands that were not asked for would only slow the start.
  const asked = ANALYSES.filter(({ name }) => name === process.argv[2]);
  for (const analysis of asked.length ? asked : ANALYSES) if (analysis !== events) analysisCommand(program, analysis);
  return program;
}

function fail(failure: unknown): void {
  if (failure instanceof CommanderError) {
    process.exitCode = failure.exitCode === 0 ? 0 : EXIT.badUsage;
    return;
  }
  const shortage = memoryShortage(failure);
  if (shortage) {
    printAside(`error: ${shortage}`);
    process.exit(EXIT.badInput);
  }
  const trace = process.env.LAMBDASCOPE_DEBUG && failure instanceof Error ? failure.stack : undefined;
  printAside(
    trace ?? `internal error: ${failure}\nThis is a fault of Lambdascope. Set LAMBDASCOPE_DEBUG=1 to see where.`,
  );
  process.exit(EXIT.bug);
}

process.stdout.on("error", ({ code, message }: NodeJS.ErrnoException) => {
  // A reader that has seen enough, such as `head`, is no failure, and there may still be files to write.
  if (code === "EPIPE") return;
  printAside(`error: Cannot write to standard output: ${message}.`);
  process.exit(EXIT.badInput);
});
process.stderr.on("error", () => {});
process.on("uncaughtException", fail);

createProgram().parseAsync().catch(fail);
