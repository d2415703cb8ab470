import { type Command, Option as Flag } from "commander";
import { describeCatalog } from "../../core/analysis/events/bare-catalog";
import { events } from "../../core/analysis/events/events";
import { resolveOptions } from "../../core/analysis/option-values";
import type { CatalogOptions } from "../../core/language/checked";
import { readInput } from "../read-file";
import { type Flags, Session } from "../session";
import { analysisCommand, type AnalysisFlags, runAnalysis } from "./analysis";

const ROLES = ["t", "x", "y", "lon", "lat", "m", "depth"] as const;
const SETTINGS = ["dates", "decimal", "encoding", "skipBadRows"] as const;

const catalogFlags = () => [
  ...ROLES.map((role) => new Flag(`--${role} <column>`, `the column that holds ${role}`)),
  new Flag("--dates <order>", "the order of day, month and year").choices(["dmy", "mdy", "ymd"]),
  new Flag("--decimal <mark>", "the decimal mark").choices([".", ","]),
  new Flag("--encoding <name>", "the text's encoding, such as windows-1252"),
  new Flag("--skip-bad-rows", "leave out rows that cannot be read, and count them"),
];

function catalogOptions(command: Command): CatalogOptions {
  const given = (names: readonly string[]) =>
    Object.fromEntries(Object.entries(command.opts()).filter(([name]) => names.includes(name)));
  return { ...given(SETTINGS), columns: given(ROLES) };
}

function listCatalog(path: string, options: CatalogOptions, flags: Flags): Promise<void> {
  const session = new Session(flags);
  return session.guard(async () => {
    const wants = session.wants();
    await session.protect([path]);
    const result = describeCatalog(readInput(path), options, wants);
    result.warnings.forEach(session.warn);
    await session.present(result);
  });
}

/** `events` also takes a catalog without a study, and then flags stand in for the study's catalog options. */
export function eventsCommand(program: Command): void {
  const command = analysisCommand(program, events).usage("[options] <study or catalog>");
  command.registeredArguments[0].description = "a .stpp file, or a catalog on its own";
  for (const flag of catalogFlags()) command.addOption(flag.helpGroup("For a catalog on its own:"));
  command.action((path: string, flags: AnalysisFlags & { seed?: string }) => {
    if (!/\.stpp$/i.test(path)) {
      if (flags.catalog !== undefined) command.error("error: --catalog goes with a study, whose name ends in .stpp");
      return listCatalog(path, catalogOptions(command), flags);
    }
    if ([...ROLES, ...SETTINGS].some((name) => name in flags)) {
      command.error('error: with a study, catalog options go in the study, as in: catalog "a.csv" { dates = "dmy" }');
    }
    return runAnalysis(events.name, path, () => resolveOptions(events, { seed: flags.seed }), flags);
  });
}
