import assert from "node:assert/strict";
import { commands, Disposable, EventEmitter, FileSystemError, FileType, Uri, workspace } from "vscode";
import { until } from "../harness/until.mjs";
import { LATTICE, LATTICE_FILES } from "../samples.mjs";
import { closeEverything, run } from "./support.js";

/** A read-only file system of one folder, which records what is read. */
function memoryFileSystem(files, reads) {
  const content = (uri) => {
    if (!(uri.path.slice(1) in files)) throw FileSystemError.FileNotFound(uri);
    return Buffer.from(files[uri.path.slice(1)]);
  };
  const deny = (uri) => {
    throw FileSystemError.NoPermissions(uri);
  };
  return {
    ...Object.fromEntries(["createDirectory", "writeFile", "delete", "rename"].map((name) => [name, deny])),
    onDidChangeFile: new EventEmitter().event,
    watch: () => new Disposable(() => {}),
    stat: (uri) => ({ type: FileType.File, ctime: 0, mtime: 0, size: content(uri).length }),
    readDirectory: () => Object.keys(files).map((name) => [name, FileType.File]),
    readFile: (uri) => (reads.push(uri.path), content(uri)),
  };
}

describe("In a virtual file system", () => {
  const files = { ...LATTICE_FILES };
  const reads = [];
  const study = Uri.parse("memory:/lattice.stpp");
  let registration;
  before(() => {
    registration = workspace.registerFileSystemProvider("memory", memoryFileSystem(files, reads), { isReadonly: true });
  });
  after(() => closeEverything().then(() => registration.dispose()));

  it("the language server reaches the catalog", async () => {
    await workspace.openTextDocument(study);
    const lenses = () => commands.executeCommand("vscode.executeCodeLensProvider", study, 20);
    await until(async () => (await lenses()).some(({ command }) => /150.*100/.test(command.title)));
  });

  it("a catalog is read again only when it has changed", async () => {
    await run("voronoi", study);
    reads.length = 0;
    assert.equal((await run("pixels", study)).reading.targets, 100);
    assert.deepEqual(reads, []);
    files["lattice.csv"] = `${LATTICE}5,5,5\n`;
    assert.equal((await run("pixels", study)).reading.targets, 101);
  });
});
