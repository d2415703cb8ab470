import assert from "node:assert/strict";
import { commands, TabInputWebview, window, workspace } from "vscode";
import { LATTICE, LATTICE_FILES, STUDY } from "../samples.mjs";
import { closeEverything, folderWith, insertAtLine, openTabs, run } from "./support.js";

describe("An analysis", () => {
  afterEach(closeEverything);

  it("takes a URI as text, and options, as a code lens gives them", async () => {
    const file = folderWith(LATTICE_FILES);
    const { reading, provenance } = await run("superthin", file("lattice.stpp").toString(), { seed: 7, sims: 19 });
    assert.equal(reading.targets, 100);
    assert.deepEqual([provenance.options.model, provenance.options.seed, provenance.options.sims], ["flat", 7, 19]);
  });

  it("takes the arguments of the Explorer's and the editor's menus", async () => {
    const catalog = folderWith(LATTICE_FILES)("lattice.csv");
    assert.equal((await run("voronoi", catalog, [catalog])).reading.targets, 100);
    assert.equal((await run("voronoi", catalog, { groupId: 0 })).reading.targets, 100);
  });

  it("reuses one panel", async () => {
    const study = folderWith(LATTICE_FILES)("lattice.stpp");
    await run("voronoi", study);
    await run("pixels", study);
    assert.equal(openTabs().filter(({ input }) => input instanceof TabInputWebview).length, 1);
  });

  it("finds the study that names the open catalog, and counts unsaved rows", async () => {
    const file = folderWith({ ...LATTICE_FILES, "other.stpp": STUDY.replace("lattice.csv", "other.csv") });
    const { document } = await window.showTextDocument(file("lattice.csv"));
    await insertAtLine(document, 1, "5,5,5\n");
    const { reading, provenance } = await run("voronoi");
    assert.equal(reading.targets, 101);
    assert.match(provenance.inputs[0].name, /lattice\.stpp$/);
  });

  it("runs an open study that names no catalog on the open catalog", async () => {
    const file = folderWith({ "events.log": LATTICE, "any.stpp": STUDY.replace('catalog "lattice.csv"', "") });
    await window.showTextDocument(file("any.stpp"));
    await window.showTextDocument(file("events.log"), { viewColumn: 2 });
    assert.match((await run("voronoi")).reading.file, /events\.log$/);
  });

  it("runs on an open catalog that is too large to be a document", async () => {
    const outside = `5,50,50,${"n".repeat(990)}\n`.repeat(55_000);
    const catalog = LATTICE.replaceAll("\n", ",note\n") + outside;
    const uri = folderWith({ ...LATTICE_FILES, "lattice.csv": catalog })("lattice.csv");
    await commands.executeCommand("vscode.open", uri);
    assert.ok(!workspace.textDocuments.some((document) => document.uri.path === uri.path));
    const { reading } = await run("voronoi");
    assert.deepEqual([reading.rows, reading.targets], [55_100, 100]);
  });

  it("reads a study with CRLF line ends and a backslash in its path", async () => {
    const text = STUDY.replace("lattice.csv", ".\\lattice.csv").replaceAll("\n", "\r\n");
    const study = folderWith({ ...LATTICE_FILES, "lattice.stpp": text })("lattice.stpp");
    assert.equal((await run("voronoi", study)).reading.targets, 100);
  });

  it("says where it looked for a missing catalog", async () => {
    const file = folderWith({ "lattice.stpp": STUDY });
    const { problems } = await run("voronoi", file("lattice.stpp"));
    assert.equal(problems[0].code, "missing-file");
    assert.ok(problems[0].message.includes(file("lattice.csv").fsPath), problems[0].message);
  });
});
