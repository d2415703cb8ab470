// Tests the built extension in a real VS Code, served by code-server and shown in Chromium.
//   node test/editor/run.mjs [api|workbench|panel] [--grep TEXT]
import { Mocha } from "mocha";
import { spawnSync } from "node:child_process";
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
  // The report arrives amid the workbench's own log, which matters only if the suite never ran to its end.
  const log = [];
  function print(_type, words) {
    if (words[0] === "mocha") console.log(words[1]);
    else log.push(words.join(" "));
  }
  const bindings = { codeAutomationLog: print, codeAutomationExit: finish };
  const workbench = await editor.open({ payload, bindings });
  workbench.page.on("crash", () => finish(1));
  setTimeout(() => finish(1), 10 * PATIENCE_MS).unref();
  const code = await finished;
  if (code !== 0 && !log.some((line) => line.includes("API tests failed"))) console.log(log.join("\n"));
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

/** The panel's page alone, without an editor around it. */
function panelSuitePasses() {
  const filter = values.grep ? ["--fgrep", values.grep] : [];
  const mocha = ["node_modules/mocha/bin/mocha.js", "test/panel/*.test.js", ...filter];
  return spawnSync(process.execPath, mocha, { cwd: new URL("../..", import.meta.url), stdio: "inherit" }).status === 0;
}

async function allPass() {
  const suites = { api: apiSuitePasses, workbench: workbenchSuitePasses, panel: panelSuitePasses };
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
  console.error(`${rule}\nSKIPPED: all editor tests (the api, workbench and panel suites).\n${obstacle()}\n${rule}`);
  process.exitCode = process.env.CI === "true" ? 1 : 0;
} else {
  process.exitCode = (await allPass()) ? 0 : 1;
}
