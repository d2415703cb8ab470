// Walks docs/tutorial.md: what is typed comes from the page, and so do the figures that the editor must show.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { until } from "../harness/until.mjs";
import { withWindow } from "./support.mjs";

const PAGE = readFileSync(new URL("../../../docs/tutorial.md", import.meta.url), "utf8").replaceAll("\r\n", "\n");
const [HAWKES, MEND, HOLDOUT] = Array.from(PAGE.matchAll(/^```text\n([^]*?)\n```/gm), ([, code]) => code);

/** The page gives the number that follows `words`, rounded, as "about" so much. */
function assertQuoted(text, words) {
  const value = Number(new RegExp(`${words} −?([\\d,.]+\\d)`).exec(text)[1].replaceAll(",", ""));
  assert.match(PAGE, new RegExp(`about −?${Math.round(value).toLocaleString("en")}\\b`));
}

describe("The tutorial", function () {
  this.bail(true);
  let workbench, page, panel;
  withWindow({}, undefined, (opened) => ({ page, panel } = workbench = opened));

  async function verdictOf(model, link, analysis) {
    await workbench.clickLink(model, link, panel.locator(`main[data-analysis=${analysis}]`));
    // The result before may still be on show.
    const isNew = (verdict) => analysis === "compare" || verdict.includes(`"${model}"`);
    return until(() => workbench.resultShown(analysis).then((verdict) => isNew(verdict) && verdict));
  }

  async function fit(model) {
    await workbench.clickLink(
      model,
      "Fit",
      workbench.notification(new RegExp(`Fitting ${model}\\b|"${model}" converged`)),
    );
    const said = await workbench.notification(`"${model}" converged`).innerText();
    await workbench.run("Notifications: Clear All Notifications");
    return said;
  }

  /** Selects the next line that starts so. */
  async function selectLine(start) {
    await workbench.shortcut("f");
    await workbench.editor.locator(".find-widget textarea").first().fill(start);
    await page.keyboard.press("Escape");
    await page.keyboard.press("Shift+End");
  }

  it("1, 2: opens the example, and maps the flat model", async () => {
    await workbench.run("Lambdascope: Open the Example");
    await workbench.activeTab("california.stpp").waitFor();
    await workbench.editor.locator(".codelens-decoration", { hasText: /6,033.*619\sseen/ }).waitFor();
    assert.match(await verdictOf("flat", "Overview", "overview"), /"flat" is rejected/);
  });

  it("3, 4: writes a model, and fits it", async () => {
    await workbench.goToModel("etas");
    await workbench.shortcut("End");
    await workbench.paste(`\n${HAWKES}\n`);
    assertQuoted(await fit("hawkes"), "log-likelihood");
    await workbench.editorShows(/K\s=\s0\.78[5-9]/);
  });

  it("5: finds what is still wrong", async () => {
    assert.match(await verdictOf("hawkes", "Overview", "overview"), /"hawkes" is rejected/);
    await panel.locator("[role=tab][data-analysis=voronoi]").click();
    assert.match(await workbench.resultShown("voronoi"), /"hawkes" expects too many events around/);
  });

  it("6: diagnoses it, and mends it", async () => {
    await verdictOf("hawkes", "Diagnose", "diagnose");
    const faults = await panel.locator(".findings li").allInnerTexts();
    assert.match(faults.join("|"), /^[^|]*reach farther[^|]*\|[^|]*pattern in space[^|]*\|[^|]*last longer[^|]*$/);
    await panel.locator(".apply-edit").click();
    await page.locator(".view-line", { hasText: "model hawkes_2" }).waitFor();
    await workbench.goToModel("hawkes_2");
    for (const line of MEND.split("\n")) {
      await selectLine(line.slice(0, line.indexOf("=")));
      await workbench.paste(line);
    }
    assertQuoted(await fit("hawkes_2"), "log-likelihood");
    assert.match(await verdictOf("hawkes_2", "Overview", "overview"), /is not rejected/);
    assert.match(await verdictOf("hawkes_2", "Diagnose", "diagnose"), /last longer/);
  });

  it("7: compares the models", async () => {
    const verdict = await verdictOf("hawkes_2", "Compare", "compare");
    assert.match(verdict, /"hawkes_2" has the lowest AIC.*over "etas"/);
    assertQuoted(verdict, "by");
    await workbench.goToModel("hawkes_2");
    await workbench.run("Lambdascope: Deviance Residuals");
    await workbench.choice("etas").click();
    assert.match(await workbench.resultShown("deviance"), /"hawkes_2"/);
  });

  it("8: tests them on held-out events", async () => {
    await workbench.goToModel("flat");
    await workbench.shortcut("Home");
    await selectLine("time 2018");
    await page.keyboard.press("End");
    await workbench.paste(`\n  ${HOLDOUT}`);
    for (const model of ["etas", "hawkes", "hawkes_2"]) assert.match(await fit(model), /Training period/);
    const verdict = await verdictOf("hawkes_2", "Compare", "compare");
    assert.match(verdict, /"hawkes_2" predicts best.*over "etas".*could be chance/);
  });

  it("9: keeps a figure", async () => {
    await verdictOf("hawkes_2", "Overview", "overview");
    const file = path.join(workbench.folder, "map.svg");
    await panel.locator("button[data-export=svg]").first().click();
    await workbench.saveAs(file);
    // The dialog ignores Enter while it is changing folder.
    await until(async () => {
      if (await workbench.quickInput.isVisible()) await page.keyboard.press("Enter");
      return workbench.notification("Saved map.svg").isVisible();
    });
    assert.match(readFileSync(file, "utf8"), /<svg[^]*hawkes_2/);
  });
});
