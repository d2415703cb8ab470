// Analyses the real example, and packs the extension.
import { mkdirSync } from "node:fs";
import path from "node:path";
import { packageExtension } from "./package.mjs";
import { cli, node, root } from "./support/processes.mjs";

const report = path.join(root, "out", "california-report.html");
mkdirSync(path.dirname(report), { recursive: true });

console.log("\nTesting an ETAS model on a week of California earthquakes.\n");
node([cli, "report", "examples/california/california.stpp", "--model", "etas", "--output", report]);

const vsix = await packageExtension();
console.log(`
Open the report in a browser. To work in VS Code, install the extension:

  code --install-extension "${vsix}"

or run "Extensions: Install from VSIX..." from its palette.`);
