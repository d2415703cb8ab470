// Writes the library's type declarations into dist/types.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { root } from "./support/processes.mjs";

const outDir = path.join(root, "dist", "types");
const { config } = ts.readConfigFile(path.join(root, "tsconfig.json"), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
const emitting = { ...options, noEmit: false, declaration: true, emitDeclarationOnly: true, rootDir: root, outDir };
const program = ts.createProgram([path.join(root, "src/core/index.ts")], emitting);

/** Declares a module, and then only those that its declarations refer to: the rest of the core stays private. */
function declare(source, done = new Set()) {
  if (done.has(source)) return;
  done.add(source);
  const { diagnostics } = program.emit(program.getSourceFile(source), (file, text) => {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (!fileName.startsWith(".")) throw new Error(`${source} would make the library's users install ${fileName}.`);
      declare(path.resolve(path.dirname(source), `${fileName}.ts`), done);
    }
  });
  if (diagnostics.length > 0)
    throw new Error(`${source}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, "\n")}`);
}

rmSync(outDir, { recursive: true, force: true });
declare(path.join(root, "src/core/index.ts"));
