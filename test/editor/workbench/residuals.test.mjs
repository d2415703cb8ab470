import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { EXAMPLE, withWindow } from "./support.mjs";

describe("From the palette, on the example's catalog", () => {
  let workbench;
  withWindow(EXAMPLE, "california.csv", (opened) => (workbench = opened));
  const mapCount = async (what) =>
    Number(await workbench.panel.locator("figure.map .viewport").first().getAttribute(`data-${what}`));

  it("Voronoi Residuals asks for the model, and draws a cell for each place with an event", async () => {
    await workbench.run("Lambdascope: Voronoi Residuals");
    await workbench.choice("etas").click();
    assert.match(await workbench.resultShown("voronoi"), /etas/);
    const rows = readFileSync(new URL("california/california.csv", EXAMPLE), "utf8").trim().split("\n").slice(1);
    const kept = rows.map((row) => row.split(",")).filter((cells) => cells[7] === "earthquake" && cells[4] >= 0.5);
    const cells = await mapCount("cells");
    assert.ok(cells > kept.length / 2 && cells <= kept.length, `${cells} cells for ${kept.length} events`);
  });

  it("Super-thin draws the points, and the L curve in its envelope", async () => {
    await workbench.run("Lambdascope: Super-thin");
    await workbench.resultShown("superthin");
    assert.ok((await mapCount("points")) > 100);
    const curve = workbench.panel.locator("figure.curve").first();
    assert.match(await curve.innerText(), /\bL\b/);
    assert.match(await curve.locator(".observed path").first().getAttribute("d"), /^M[^L]+(L[^L]+){10}/);
    await curve.locator(".envelope").first().waitFor();
  });

  it("Pixel Residuals draws a grid", async () => {
    await workbench.run("Lambdascope: Pixel Residuals");
    await workbench.resultShown("pixels");
    assert.ok((await mapCount("cells")) > 20);
  });

  it("Deviance Residuals takes the study's other model as the rival", async () => {
    await workbench.run("Lambdascope: Deviance Residuals");
    assert.match(await workbench.resultShown("deviance"), /etas.*flat/);
    assert.ok((await mapCount("cells")) > 20);
    assert.equal(await workbench.page.locator(".tab", { hasText: /^Lambdascope$/ }).count(), 1);
  });
});
