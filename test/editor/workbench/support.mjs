import { cpSync, mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

export const EXAMPLE = new URL("../../../examples/california", import.meta.url);

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
}

/** Opens a window on a new folder that holds `files`: a folder to copy, or contents by name. */
function openOn(editor, files, file) {
  const folder = mkdtempSync(path.join(editor.profile.root, "case "));
  if (files instanceof URL) cpSync(files, folder, { recursive: true });
  else writeFiles(folder, files);
  return editor.open({ folder, file });
}

/** Gives a suite one window, which `use` receives, and keeps a picture of it when a test fails. */
export function withWindow(files, file, use) {
  let workbench;
  before(async function () {
    workbench = await openOn(this.editor, files, file);
    use(workbench);
  });
  afterEach(async function () {
    if (this.currentTest.state !== "failed") return;
    const picture = path.join(tmpdir(), `lambdascope-${this.currentTest.title.replace(/\W+/g, "-")}.png`);
    await workbench.screenshot(picture);
    console.log(`      See ${picture}`);
  });
  after(() => workbench?.close());
}
