// Writes the library's type declarations into dist/types.
import { rmSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { root } from "./support/processes.mjs";

const outDir = path.join(root, "dist", "types");
rmSync(outDir, { recursive: true, force: true });

const { config } = ts.readConfigFile(path.join(root, "tsconfig.json"), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
const emitting = { ...options, noEmit: false, declaration: true, emitDeclarationOnly: true, rootDir: root, outDir };
const { diagnostics } = ts.createProgram([path.join(root, "src/core/index.ts")], emitting).emit();

for (const { file, messageText } of diagnostics) {
  console.error(`${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`);
  process.exitCode = 1;
}
