// For a catalog without a study, these flags stand in for the options of the study's catalog statement.
import { type Command, Option as Flag } from "commander";
import { COLUMN_ROLES } from "../core/language/builtins/catalog-options";
import type { CatalogOptions } from "../core/language/checked";

const ROLES = Object.keys(COLUMN_ROLES);
const SETTINGS = ["dates", "decimal", "encoding", "skipBadRows"];

export function declareCatalogFlags(command: Command): void {
  const flags = [
    ...ROLES.map(
      (role) => new Flag(`${role === "t" ? "--time, " : ""}--${role} <column>`, `the column that holds ${role}`),
    ),
    new Flag("--dates <order>", "the order of day, month and year").choices(["dmy", "mdy", "ymd"]),
    new Flag("--decimal <mark>", "the decimal mark").choices([".", ","]),
    new Flag("--encoding <name>", "the text's encoding, such as windows-1252"),
    new Flag("--skip-bad-rows", "leave out rows that cannot be read, and count them"),
  ];
  for (const flag of flags) command.addOption(flag.helpGroup("For a catalog on its own:"));
}

export function hasCatalogFlags(command: Command): boolean {
  return [...ROLES, ...SETTINGS].some((name) => name in command.opts());
}

export function catalogOptions(command: Command): CatalogOptions {
  const given = (names: readonly string[]) =>
    Object.fromEntries(Object.entries(command.opts()).filter(([name]) => names.includes(name)));
  return { ...given(SETTINGS), columns: given(ROLES) };
}
