import { commands, Uri } from "vscode";
import { commandId } from "../manifest";
import type { Command } from "./command";

export const manualUri = (extensionUri: Uri) => Uri.joinPath(extensionUri, "docs", "diagnostic-codes.md");

/** A link to the file itself would open its source, at the top. */
export function linkToCode(code: string): Uri {
  return Uri.from({ scheme: "command", path: commandId("explainCodes"), query: JSON.stringify([null, { code }]) });
}

export const explainCodes: Command = ({ extensionUri, options: { code = "" } }) =>
  commands.executeCommand("markdown.showPreviewToSide", manualUri(extensionUri).with({ fragment: String(code) }));
