import { type LogOutputChannel, window } from "vscode";

export const log: LogOutputChannel = window.createOutputChannel("Lambdascope", { log: true });
