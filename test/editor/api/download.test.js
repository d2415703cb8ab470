import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { workspace } from "vscode";
import { DOWNLOAD_STUDY, STUDY } from "../samples.mjs";
import { closeEverything, folderWith, run } from "./support.js";

describe("Download Catalog", () => {
  before("the service is the mock", () =>
    assert.equal(workspace.getConfiguration("lambdascope").get("download.service"), process.env.MOCK_SERVICE),
  );
  afterEach(closeEverything);

  it("saves the events of the study's period and magnitudes as its catalog", async () => {
    const study = folderWith({ "a.stpp": DOWNLOAD_STUDY })("a.stpp");
    assert.deepEqual(await run("downloadCatalog", study), { count: 5 });
    const { reading } = await run("loglik", study);
    assert.deepEqual([reading.rows, reading.targets], [5, 5]);
  });

  it("saves nothing when the service has no events", async () => {
    const file = folderWith({ "a.stpp": DOWNLOAD_STUDY.replaceAll("2020", "2010") });
    assert.deepEqual(await run("downloadCatalog", file("a.stpp")), { count: 0 });
    assert.ok(!existsSync(file("fetched.txt").fsPath));
  });

  it("passes on the service's refusal, and saves nothing", async () => {
    const file = folderWith({ "a.stpp": DOWNLOAD_STUDY.replaceAll("2020", "1999") });
    assert.match((await run("downloadCatalog", file("a.stpp"))).message, /400.*records start in 2000/);
    assert.ok(!existsSync(file("fetched.txt").fsPath));
  });

  it("refuses a window that is not on the Earth", async () => {
    const { message } = await run("downloadCatalog", folderWith({ "a.stpp": STUDY })("a.stpp"));
    assert.match(message, /degrees and dates/);
  });
});
