import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { commands, languages, window, workspace } from "vscode";
import { until } from "../harness/until.mjs";
import { LATTICE, LATTICE_FILES, STUDY } from "../samples.mjs";
import { closeEverything, folderWith, openTabs } from "./support.js";

const diagnostic = (uri, code) => languages.getDiagnostics(uri).find((found) => found.code.value === code);

describe("The language server", () => {
  afterEach(closeEverything);

  it("reports a missing catalog until the file appears", async () => {
    const file = folderWith({ "lattice.stpp": STUDY });
    await window.showTextDocument(file("lattice.stpp"));
    const { range } = await until(() => diagnostic(file("lattice.stpp"), "missing-file"));
    assert.equal(range.start.line, 0);
    await workspace.fs.writeFile(file("lattice.csv"), Buffer.from(LATTICE));
    await until(() => !diagnostic(file("lattice.stpp"), "missing-file"));
  });

  it("underlines a bad row in the catalog", async () => {
    const file = folderWith(LATTICE_FILES);
    writeFileSync(file("lattice.csv").fsPath, `${LATTICE}5,five,5\n`);
    await window.showTextDocument(file("lattice.stpp"));
    const { range } = await until(() => languages.getDiagnostics(file("lattice.csv"))[0]);
    assert.equal(range.start.line, 101);
  });

  it("links a code to the manual that came with the extension", async () => {
    const study = folderWith({ "lattice.stpp": STUDY })("lattice.stpp");
    await window.showTextDocument(study);
    const { target } = (await until(() => diagnostic(study, "missing-file"))).code;
    await commands.executeCommand(target.path, ...JSON.parse(target.query));
    await until(() => openTabs().some(({ label }) => label.includes("diagnostic-codes.md")));
  });

  it("completes the paths of files beside the study", async () => {
    const study = folderWith({ ...LATTICE_FILES, "new.stpp": 'catalog ""' })("new.stpp");
    const { document } = await window.showTextDocument(study);
    const complete = () =>
      commands.executeCommand("vscode.executeCompletionItemProvider", study, document.positionAt(9));
    await until(async () => (await complete()).items.some(({ label }) => label === "lattice.csv"));
  });
});
