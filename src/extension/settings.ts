import { workspace } from "vscode";

/** Defaults and descriptions are in package.json. */
interface Settings {
  threads: number;
  dataChecks: boolean;
  recomputeOnSave: boolean;
  "download.service": string;
}

export function setting<Name extends keyof Settings>(name: Name): Settings[Name] {
  return workspace.getConfiguration("lambdascope").get(name) as Settings[Name];
}
