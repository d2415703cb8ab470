import type { Position, SignatureHelp } from "vscode-languageserver";
import { signatureOf } from "../../core/language/builtins/table";
import type { StudyDocument } from "../study-document";
import { describeArgument, markdown } from "./documentation";
import { surroundingsOf } from "./surroundings";

export function signatureHelp(document: StudyDocument, position: Position): SignatureHelp | undefined {
  const { calls, token } = surroundingsOf(document.check.tree, document.offset(position));
  const call = calls.at(-1);
  if (!call || token?.kind === "comment") return undefined;
  const { builtin, argument } = call;
  const label = signatureOf(builtin);
  let end = builtin.name.length;
  const parameters = builtin.args.map((known) => {
    const start = label.indexOf(known.name, end);
    end = start + known.name.length;
    return { label: [start, end] satisfies [number, number], documentation: markdown(describeArgument(known)) };
  });
  return {
    signatures: [{ label, parameters, documentation: markdown(builtin.doc) }],
    activeSignature: 0,
    activeParameter: argument ? builtin.args.indexOf(argument) : builtin.args.length,
  };
}
