import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { until } from "../harness/until.mjs";
import { LATTICE, LATTICE_FILES, STUDY } from "../samples.mjs";
import { withWindow } from "./support.mjs";

const CLI = fileURLToPath(new URL("../../../dist/cli.js", import.meta.url));

describe("The panel", () => {
  let workbench, panel, page;
  withWindow(LATTICE_FILES, "lattice.stpp", (opened) => ({ panel, page } = workbench = opened));
  const inFolder = (name) => path.join(workbench.folder, name);
  const map = () => panel.locator("figure.map .viewport").first();

  async function show(title, analysis) {
    await workbench.openFile("lattice.stpp");
    await workbench.run(`Lambdascope: ${title}`);
    return workbench.resultShown(analysis);
  }

  async function setControl(name, value) {
    await panel.locator(`.controls [name=${name}]`).fill(value);
    await panel.locator(`.controls [name=${name}]`).press("Enter");
  }

  async function exportAs(format, name) {
    await panel.locator(`button[data-export=${format}]`).first().click();
    await workbench.saveAs(inFolder(name));
  }

  it("recomputes when a control changes, and keeps the zoom", async () => {
    await show("Pixel Residuals", "pixels");
    await map().press("+");
    await until(async () => (await map().getAttribute("data-zoom")) > 1);
    const zoom = await map().getAttribute("data-zoom");
    await setControl("grid", "3x4");
    await panel.locator('.viewport[data-cells="12"]').first().waitFor();
    assert.equal(await map().getAttribute("data-zoom"), zoom);
  });

  it("shows the observed result before the envelope, and can be cancelled", async () => {
    await show("Super-thin", "superthin");
    await setControl("sims", "500000");
    await panel.locator("main[data-state=running] .output:not(.outdated) figure.curve").first().waitFor();
    assert.equal(await panel.locator("figure.curve").first().locator(".envelope").count(), 0);
    await panel.locator("button.cancel").click();
    await workbench.panelState("cancelled");
    await setControl("sims", "19");
    await workbench.resultShown("superthin");
  });

  it("reveals the row of an event that is clicked", async () => {
    await show("Voronoi Residuals", "voronoi");
    await map().press("0");
    await panel.locator('.viewport[data-zoom="1"]').first().waitFor();
    const { width, height } = await map().boundingBox();
    await map().click({ position: { x: 0.45 * width, y: 0.45 * height } });
    await workbench.activeTab("lattice.csv").waitFor();
    const line = LATTICE.split("\n").findIndex((row) => row.endsWith(",4.5,5.5")) + 1;
    await page.locator(".statusbar-item", { hasText: `Ln ${line},` }).waitFor();
  });

  it("exports figures, values and a page, each with the catalog's hash", async () => {
    await show("Voronoi Residuals", "voronoi");
    const hash = createHash("sha256").update(LATTICE).digest("hex");
    for (const format of ["svg", "png", "csv", "geojson", "html"]) {
      await exportAs(format, `exported.${format}`);
      await until(() => existsSync(inFolder(`exported.${format}`)));
      assert.ok(readFileSync(inFolder(`exported.${format}`), "latin1").includes(hash), format);
      await workbench.run("Notifications: Clear All Notifications");
    }
  });

  it("refuses to export over the catalog", async () => {
    await show("Voronoi Residuals", "voronoi");
    await exportAs("csv", "lattice.csv");
    await page
      .locator(".quick-input-widget", { hasText: "already exists" })
      .getByRole("button", { name: "OK" })
      .click();
    await workbench.notification("is an input of this run").waitFor();
    assert.equal(readFileSync(inFolder("lattice.csv"), "utf8"), LATTICE);
    await workbench.run("Notifications: Clear All Notifications");
  });

  it("copies a command line that reaches the same verdict", async () => {
    const verdict = await show("Super-thin", "superthin");
    await panel.locator("button.copy-command").click();
    await workbench.notification("Copied the command line").waitFor();
    const copied = await page.evaluate("navigator.clipboard.readText()");
    const printed = execSync(copied.replace(/^lambdascope/, `"${process.execPath}" "${CLI}"`), { encoding: "utf8" });
    assert.ok(printed.replace(/\s+/g, " ").includes(verdict), printed);
    await workbench.run("Notifications: Clear All Notifications");
  });

  it("goes stale on an edit, shows a failure on saving it, and recovers", async () => {
    const verdict = await show("Voronoi Residuals", "voronoi");
    await workbench.goToLine(11);
    await page.keyboard.press("End");
    await page.keyboard.press("?");
    await workbench.panelState("stale");
    await workbench.shortcut("s");
    assert.match(await panel.locator(".failure").innerText(), /Show in the study/);
    assert.equal(await panel.locator(".controls [name=model]").inputValue(), "flat");
    await workbench.shortcut("z");
    await workbench.editorShows(/lambda\s=\smu$/);
    await workbench.shortcut("s");
    await workbench.panelState("done");
    assert.equal(await workbench.resultShown(), verdict);
    assert.equal(readFileSync(inFolder("lattice.stpp"), "utf8"), STUDY);
  });

  it("comes back after a reload, with its options", async () => {
    await show("Pixel Residuals", "pixels");
    await setControl("grid", "2x3");
    await panel.locator('.viewport[data-cells="6"]').first().waitFor();
    await workbench.reload();
    await workbench.resultShown("pixels");
    assert.equal(await map().getAttribute("data-cells"), "6");
  });

  it("follows a catalog that another program rewrites", async () => {
    await show("Voronoi Residuals", "voronoi");
    writeFileSync(inFolder("lattice.csv"), `${LATTICE}5,5,5\n`);
    await panel.locator('.viewport[data-cells="101"]').first().waitFor();
  });
});
