// Rewrites package.json's commands and its Lambdascope menu from the table of analyses.
import { readFileSync, writeFileSync } from "node:fs";
import { require } from "tsx/cjs/api";

const { withCommands } = require("../src/extension/manifest", import.meta.url);

const file = new URL("../package.json", import.meta.url);
const manifest = withCommands(JSON.parse(readFileSync(file, "utf8")));
writeFileSync(file, `${JSON.stringify(manifest, null, 2)}\n`);
