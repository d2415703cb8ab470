// Tests the built extension in a real VS Code, served by code-server and shown in Chromium.
//   node test/editor/run.mjs [api|workbench] [--grep TEXT]
import { Mocha } from "mocha";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { buildApiSuite } from "./harness/api-suite.mjs";
import { launchEditor } from "./harness/editor.mjs";
import { obstacle } from "./harness/programs.mjs";
import { PATIENCE_MS } from "./harness/until.mjs";

const { values, positionals } = parseArgs({ options: { grep: { type: "string" } }, allowPositionals: true });

async function apiSuitePasses(editor) {
  const payload = await buildApiSuite(editor, values.grep);
  let finish;
  const finished = new Promise((resolve) => (finish = resolve));
  const bindings = { codeAutomationLog: (_type, words) => console.log(...words), codeAutomationExit: finish };
  const workbench = await editor.open({ payload, bindings });
  workbench.page.on("crash", () => finish(1));
  setTimeout(() => finish(1), 10 * PATIENCE_MS).unref();
  const code = await finished;
  await workbench.close();
  return code === 0;
}

async function workbenchSuitePasses(editor) {
  const mocha = new Mocha({ fgrep: values.grep, timeout: 3 * PATIENCE_MS, slow: 60_000, failZero: !values.grep });
  mocha.suite.ctx.editor = editor;
  const folder = new URL("workbench/", import.meta.url);
  for (const name of readdirSync(folder).filter((name) => name.endsWith(".test.mjs"))) {
    mocha.addFile(fileURLToPath(new URL(name, folder)));
  }
  await mocha.loadFilesAsync();
  return (await new Promise((resolve) => mocha.run(resolve))) === 0;
}

async function allPass() {
  const suites = { api: apiSuitePasses, workbench: workbenchSuitePasses };
  const editor = await launchEditor();
  try {
    let passed = true;
    for (const name of positionals.length > 0 ? positionals : Object.keys(suites)) {
      passed = (await suites[name](editor)) && passed;
    }
    return passed;
  } finally {
    await editor.close();
  }
}

if (obstacle()) {
  const rule = "!".repeat(100);
  console.error(`${rule}\nSKIPPED: all editor tests (the API suite and the workbench suite).\n${obstacle()}\n${rule}`);
  process.exitCode = process.env.CI === "true" ? 1 : 0;
} else {
  process.exitCode = (await allPass()) ? 0 : 1;
}
