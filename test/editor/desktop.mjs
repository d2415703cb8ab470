// Runs the API suite against the packaged extension in desktop VS Code, which @vscode/test-electron downloads.
import { runTests, runVSCodeCommand } from "@vscode/test-electron";
import path from "node:path";
import { packageExtension } from "../../scripts/package.mjs";
import { buildApiSuite } from "./harness/api-suite.mjs";
import { startFdsnMock } from "./harness/fdsn-mock.mjs";
import { createProfile } from "./harness/profile.mjs";

const service = await startFdsnMock();
const profile = createProfile({ serviceUrl: service.url });
try {
  const vsix = await packageExtension(path.join(profile.root, "lambdascope.vsix"));
  await runVSCodeCommand([...profile.flags, "--install-extension", vsix]);
  const suite = await buildApiSuite({ profile, service });
  await runTests({ ...suite, launchArgs: [profile.workspace, ...profile.flags] });
} finally {
  service.stop();
  profile.remove();
}
