import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { LATTICE } from "../samples.mjs";
import { withWindow } from "./support.mjs";

describe("Getting started", () => {
  let workbench, page;
  withWindow(
    { "events.csv": LATTICE, "plants.csv": LATTICE.replace("t,", "sprouted,") },
    "events.csv",
    (opened) => ({ page } = workbench = opened),
  );

  it("a catalog with no study is two commands from a map", async () => {
    await workbench.run("Lambdascope: Voronoi Residuals");
    await workbench
      .notification("has no study yet")
      .getByRole("button", { name: "New Study for This Catalog" })
      .click();
    await workbench.activeTab("events.stpp").waitFor();
    await workbench.run("Lambdascope: Voronoi Residuals");
    await workbench.choice("flat").click();
    await workbench.resultShown("voronoi");
    await workbench.panel.locator('.viewport[data-cells="100"]').first().waitFor();
  });

  it("the editor's menu makes a study, and asks for a time column that it cannot guess", async () => {
    await workbench.openFile("plants.csv");
    await page.locator(".editor-group-container.active .editor-actions .codicon-graph-scatter").click();
    await workbench.chooseFromMenu("New Study for This Catalog");
    await workbench.choice("sprouted").click();
    await workbench.activeTab("plants.stpp").waitFor();
    assert.match(readFileSync(path.join(workbench.folder, "plants.stpp"), "utf8"), /t = "sprouted"/);
  });

  it("the walkthrough opens the example, and ends on a residual map", async () => {
    await workbench.run("View: Close All Editors");
    await workbench.run("Welcome: Open Walkthrough...");
    await workbench.choice("Get Started with Lambdascope").click();
    const step = (title) => page.locator(".getting-started-step", { hasText: title });
    await step("Open the example").getByRole("button", { name: "Open the Example" }).click();
    await page.locator(".tab", { hasText: "california.stpp" }).waitFor();
    await step("See where it fails").locator(".step-title").click();
    await step("See where it fails").getByRole("button", { name: "Voronoi Residuals" }).click();
    await workbench.choice("etas").click();
    await workbench.resultShown("voronoi");
    await workbench.panel.locator("figure.map .viewport").first().waitFor();
  });
});
