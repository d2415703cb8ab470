import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { LATTICE, LATTICE_FILES } from "../samples.mjs";
import { withWindow } from "./support.mjs";

describe("Getting started", () => {
  let workbench, page;
  const files = {
    "events.csv": LATTICE,
    "plants.csv": LATTICE.replace("t,", "sprouted,"),
    "cases.csv": "date,x,y\n1/2/2020,1,1\n3/2/2020,2,5\n4/2/2020,oops,2\n5/2/2020,4,3\n6/2/2020,3,4\n",
  };
  withWindow(files, "events.csv", (opened) => ({ page } = workbench = opened));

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

  it("a new study asks for the order of dates, and whether to skip a bad row", async () => {
    await workbench.openFile("cases.csv");
    await workbench.run("Lambdascope: New Study for This Catalog");
    await workbench.choice("Day first").click();
    await workbench.choice("Skip the bad rows").click();
    await workbench.activeTab("cases.stpp").waitFor();
    assert.match(readFileSync(path.join(workbench.folder, "cases.stpp"), "utf8"), /"dmy".*skip_bad_rows.*2020-02-01/s);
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

describe("A panel that the editor fails to load", () => {
  let workbench;
  withWindow(LATTICE_FILES, "lattice.stpp", (opened) => (workbench = opened));

  it("is opened again, with its result", async () => {
    let loads = 0;
    await workbench.page.route(/extensionId=lambdascope/, (route) => (loads++ ? route.continue() : route.abort()));
    await workbench.run("Lambdascope: Voronoi Residuals");
    await workbench.resultShown("voronoi");
    assert.ok(loads > 1);
    assert.equal(await workbench.page.locator(".tab", { hasText: "Lambdascope" }).count(), 1);
  });
});

describe("Rival columns", () => {
  let workbench, page;
  const files = {
    "requests.csv": [
      "Gemeldet,Passiert,Uhrzeit,Latitude,Longitude,ML,Mw",
      ...[1, 2, 3, 4, 5].map((i) => `2021-04-2${i},2021-03-1${i},0${i}:45,40.${i}1,-73.${9 - i}3,2.${i},3.${i}`),
    ].join("\n"),
    "undecided.stpp": 'catalog "requests.csv" { m = "ML" }\nwindow {\n  time 2021-03-01 to 2021-05-01\n}\n',
  };
  withWindow(files, "requests.csv", (opened) => ({ page } = workbench = opened));

  it("a new study offers rival columns beside their first rows, and writes the choice", async () => {
    await workbench.run("Lambdascope: New Study for This Catalog");
    await page.locator(".quick-input-list", { hasText: "2021-03-11 01:45" }).waitFor();
    await workbench.choice("Passiert + Uhrzeit").click();
    await workbench.choice("ML").click();
    await workbench.activeTab("requests.stpp").waitFor();
    const study = readFileSync(path.join(workbench.folder, "requests.stpp"), "utf8");
    assert.match(study, /t = "Passiert"\n {2}clock = "Uhrzeit"\n {2}m = "ML"\n.*time 2021-03-11/s);
  });

  it("a quick fix writes the choice into a study that exists", async () => {
    await workbench.openFile("undecided.stpp");
    const squiggle = workbench.editor.locator(".squiggly-error");
    await squiggle.waitFor();
    await workbench.goToLine(1);
    await workbench.run("Quick Fix...");
    await page.locator(".action-widget .monaco-list-row", { hasText: "2021-03-11 01:45" }).waitFor();
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("Enter");
    await workbench.editorShows('clock = "Uhrzeit"');
    await squiggle.waitFor({ state: "detached" });
    await workbench.shortcut("s");
  });
});
