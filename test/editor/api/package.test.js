import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { commands, extensions, window, workspace } from "vscode";
import { closeEverything, run } from "./support.js";

describe("The installed .vsix", () => {
  const extension = extensions.getExtension("lambdascope.lambdascope");
  afterEach(closeEverything);

  it("registers every command that it declares", async () => {
    await extension.activate();
    const registered = (await commands.getCommands()).filter((id) => id.startsWith("lambdascope."));
    assert.deepEqual(
      registered.sort(),
      extension.packageJSON.contributes.commands.map(({ command }) => command).sort(),
    );
  });

  it("holds the bundles and the licences, and no sources or tests", () => {
    const files = readdirSync(extension.extensionPath, { recursive: true }).map((file) =>
      file.replaceAll(path.sep, "/"),
    );
    for (const file of [
      "dist/worker.js",
      "dist/worker.main.js",
      "dist/deferred/geotiff.js",
      "dist/THIRD-PARTY-LICENSES.txt",
      "docs/diagnostic-codes.md",
    ]) {
      assert.ok(files.includes(file), file);
    }
    assert.deepEqual(
      files.filter((file) => /^(src|test|node_modules)|cli\.js$|\.(map|ts)$/.test(file)),
      [],
    );
  });

  it("has a page without links or images that lead nowhere", () => {
    const name = readdirSync(extension.extensionPath).find((file) => /^readme\.md$/i.test(file));
    const page = readFileSync(path.join(extension.extensionPath, name), "utf8");
    assert.match(page, /docs\/tutorial\.md/);
    assert.doesNotMatch(page, /\]\((?!https:|#)/);
  });

  it("opens a copy of the example, on which a map can be drawn", async () => {
    await run("openExample");
    const { uri } = window.activeTextEditor.document;
    assert.match(uri.path, /california\.stpp$/);
    assert.ok(!uri.fsPath.startsWith(extension.extensionPath));
    const { reading } = await run("voronoi", undefined, { model: "flat" });
    assert.equal(reading.file, "california.csv");
  });

  it("keeps the user's changes to the example", async () => {
    await run("openExample");
    const { uri } = window.activeTextEditor.document;
    await closeEverything();
    const edited = `# mine\n${await workspace.fs.readFile(uri)}`;
    await workspace.fs.writeFile(uri, Buffer.from(edited));
    await run("openExample");
    assert.equal(String(await workspace.fs.readFile(uri)), edited);
  });
});
