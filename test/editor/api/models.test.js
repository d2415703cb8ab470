import assert from "node:assert/strict";
import { commands, window } from "vscode";
import { until } from "../harness/until.mjs";
import { fittedRate, LATTICE_FILES, STUDY } from "../samples.mjs";
import { closeEverything, folderWith, run } from "./support.js";

describe("Fit Model", () => {
  afterEach(closeEverything);

  it("writes the estimate, and nothing else, as one step of undo", async () => {
    const { document } = await window.showTextDocument(folderWith(LATTICE_FILES)("lattice.stpp"));
    await run("fit");
    assert.ok(Math.abs(fittedRate(document.getText()) - 100 / (10 * 10 * 10)) < 1e-6, document.getText());
    assert.equal(document.getText().replace(/mu = \S+/, "mu = 0.15"), STUDY);
    await commands.executeCommand("undo");
    await until(() => document.getText() === STUDY);
  });

  it("fits the model that holds the cursor", async () => {
    const text = `${STUDY}\nmodel other {\n  param nu = 0.15 in (0, inf)\n  lambda = nu\n}\n`;
    const uri = folderWith({ ...LATTICE_FILES, "lattice.stpp": text })("lattice.stpp");
    const { document } = await window.showTextDocument(uri);
    await window.showTextDocument(document, { selection: document.lineAt(document.lineCount - 3).range });
    await run("fit");
    assert.ok(document.getText().startsWith(STUDY));
    assert.doesNotMatch(document.getText(), /nu = 0\.15/);
  });
});

describe("Simulate Catalog", () => {
  afterEach(closeEverything);

  it("opens a new document with a Poisson number of events", async () => {
    await run("simulate", folderWith(LATTICE_FILES)("lattice.stpp"));
    const { document } = window.activeTextEditor;
    assert.ok(document.isUntitled);
    const rows = document
      .getText()
      .split("\n")
      .filter((line) => /^\d/.test(line));
    assert.ok(Math.abs(rows.length - 150) < 4 * Math.sqrt(150), `${rows.length} rows`);
  });
});
