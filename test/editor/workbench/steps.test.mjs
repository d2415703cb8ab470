import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { until } from "../harness/until.mjs";
import { withWindow } from "./support.mjs";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
const CATALOG = readFileSync(new URL("../../../examples/holdout/aftershocks.csv", import.meta.url), "utf8");

describe("From a catalog to a forecast, on a small screen", function () {
  this.bail(true);
  let workbench, page, panel;
  withWindow({ "quakes.csv": CATALOG }, "quakes.csv", (opened) => ({ page, panel } = workbench = opened));
  const study = () => path.join(workbench.folder, "quakes.stpp");
  const lineWith = (pattern) => page.locator(".view-line", { hasText: pattern });
  const verdictWith = (pattern) => panel.locator("main[data-state=done] .verdict", { hasText: pattern }).waitFor();

  /** From a share of the element's width and height, by so many pixels. */
  async function drag(selector, [across, down], dx, dy = 0) {
    await panel.locator(selector).scrollIntoViewIfNeeded();
    const box = await panel.locator(selector).boundingBox();
    const [x, y] = [box.x + across * box.width, box.y + down * box.height];
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + dx, y + dy, { steps: 4 });
    await page.mouse.up();
  }

  async function assertAccessible() {
    await panel.locator("main").evaluate(`${AXE};0`);
    const faults = await panel.locator("main").evaluate(async () => {
      const { violations } = await globalThis.axe.run();
      return violations.map(({ id, nodes }) => `${id}: ${nodes[0].target}`);
    });
    assert.deepEqual(faults, []);
  }

  async function takeNextStep(analysis) {
    await panel.locator(".next-step").click();
    const verdict = await workbench.resultShown(analysis);
    await assertAccessible();
    return verdict;
  }

  it("shows a catalog that has no study, and writes no file", async () => {
    await page.setViewportSize({ width: 1440, height: 900 });
    await workbench.run("Lambdascope: Explore the Catalog");
    assert.match(await workbench.resultShown("explore"), /holds 901 events/);
    assert.equal(await panel.locator("figure").count(), 4);
    assert.ok(!existsSync(study()));
    await assertAccessible();
  });

  it("edits the study by dragging, each time as one step of Undo", async () => {
    await drag(".handle[data-sets=holdout]", [0.5, 0.5], -120);
    await lineWith(/holdout\sfrom/).waitFor();
    await verdictWith("held out");
    assert.ok(existsSync(study()));
    await drag(".handle[data-sets=cut]", [0.5, 0.5], 50);
    await lineWith(/csv"\swhere\sm\s>=/).waitFor();
    await verdictWith(/holds [1-8]\d\d events/);
    const before = await workbench.resultShown("explore");
    await panel.locator(".draw-region").click();
    await drag(".region-brush", [0.2, 0.2], 150, 120);
    await panel.getByText("Outside the window", { exact: true }).waitFor();
    assert.notEqual(await workbench.resultShown("explore"), before);
    await workbench.openFile("quakes.stpp");
    await workbench.shortcut("z");
    await workbench.shortcut("s");
    await verdictWith(before);
  });

  it("leads on to the fit, and to an overview that needs no scrolling", async () => {
    assert.match(await takeNextStep("fit"), /"etas" converged/);
    assert.match(await takeNextStep("overview"), /"etas" is (not )?rejected/);
    const frame = await page.locator("iframe.webview.ready").boundingBox();
    assert.ok(frame.width < 720);
    for (const part of [".verdict", "figure.map .picture", "[data-view=L] .picture"]) {
      const { y, height } = await panel.locator(part).boundingBox();
      assert.ok(y > frame.y && y + height < frame.y + frame.height, part);
    }
    await takeNextStep("diagnose");
  });

  it("draws a report, with its hundreds of arrays, to the last figure", async () => {
    await panel.locator("[role=tab][data-analysis=report]").click();
    assert.match(await workbench.resultShown("report"), /"etas"/);
    await assertAccessible();
  });

  it("maps the rate at the time of the slider, in a dark theme too", async () => {
    await workbench.setTheme("dark");
    await panel.locator("[data-group=Fit]").click();
    const atEnd = await workbench.resultShown("rate");
    await panel.locator("#instant").fill("400");
    await until(async () => (await workbench.resultShown("rate")) !== atEnd);
    assert.notEqual(await panel.locator("[name=at]").inputValue(), "");
    await assertAccessible();
  });

  it("has the rival fitted to the training period before it leads to a forecast", async () => {
    await panel.locator("[data-group=Compare]").click();
    assert.match(await workbench.resultShown("compare"), /"flat" is not fitted to the training period/);
    assert.match(await takeNextStep("fit"), /"flat" converged/);
    assert.match(await takeNextStep("overview"), /"flat" is rejected/);
    await panel.locator("[data-group=Compare]").click();
    assert.doesNotMatch(await workbench.resultShown("compare"), /not fitted/);
    assert.match(await takeNextStep("forecast"), /"etas" expects/);
    await workbench.setTheme("light");
  });

  it("offers to update the study when its catalog is renamed", async () => {
    await page.getByRole("treeitem", { name: "quakes.csv" }).click();
    await page.keyboard.press("F2");
    await page.locator(".explorer-item input").fill("tremors.csv");
    await page.keyboard.press("Enter");
    await workbench.notification("still names quakes.csv").getByRole("button", { name: "Update the Study" }).click();
    await workbench.openFile("quakes.stpp");
    await workbench.editorShows('"tremors.csv"');
  });
});
