import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { window } from "vscode";
import { LATTICE_FILES, STUDY } from "../samples.mjs";
import { closeEverything, folderWith, run } from "./support.js";

describe("New Study for This Catalog", () => {
  afterEach(closeEverything);

  it("writes a study of every event, and overwrites none", async () => {
    const file = folderWith(LATTICE_FILES);
    await run("newStudy", file("lattice.csv"));
    assert.equal(window.activeTextEditor.document.uri.path, file("lattice-2.stpp").path);
    assert.equal(readFileSync(file("lattice.stpp").fsPath, "utf8"), STUDY);
    assert.equal((await run("voronoi", undefined, { model: "flat" })).reading.targets, 100);
  });
});
