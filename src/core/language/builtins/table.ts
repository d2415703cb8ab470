import { DENSITIES } from "./densities";
import { FIELDS } from "./fields";
import { LAWS } from "./laws";
import { MATHEMATICS } from "./mathematics";
import { SPECIALS } from "./specials";
import type { Builtin, BuiltinArgument, Constant } from "./types";

/** Every function of the language. The checker, completion, signature help and hover all come from this. */
export const BUILTINS: ReadonlyMap<string, Builtin> = new Map(
  [...SPECIALS, ...DENSITIES, ...FIELDS, ...MATHEMATICS, ...LAWS].map((builtin) => [builtin.name, builtin]),
);

export function isRequired(argument: BuiltinArgument): boolean {
  return !argument.optional && argument.default === undefined;
}

/** As it is written in a study. */
export function literal(value: Constant): string {
  return typeof value === "string" ? `"${value}"` : String(value).replace("Infinity", "inf");
}

export function signatureOf(builtin: Builtin): string {
  const more = builtin.kind === "primitive" && builtin.variadic ? ["…"] : [];
  return `${builtin.name}(${[...builtin.args.map(({ name }) => name), ...more].join(", ")})`;
}
