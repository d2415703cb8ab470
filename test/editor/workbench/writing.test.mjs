import assert from "node:assert/strict";
import { until } from "../harness/until.mjs";
import { LATTICE_FILES, STUDY } from "../samples.mjs";
import { withWindow } from "./support.mjs";

describe("While writing a study", () => {
  let workbench, page;
  const files = { ...LATTICE_FILES, "typo.stpp": STUDY.replace("lambda = mu", "lambda = mu * sqtr(1)") };
  withWindow(files, "lattice.stpp", (opened) => ({ page } = workbench = opened));
  const lens = (text) => workbench.editor.locator(".codelens-decoration", { hasText: text });

  it("the code lens gives the log-likelihood, and expected against observed", async () => {
    // 100 log(0.15) − 150 = −339.71
    assert.match(await lens("150").innerText(), /339\.7.*150.*100/s);
  });

  it("Fit in the code lens writes the estimate, and Undo takes it back", async () => {
    await workbench.clickLink("flat", "Fit", workbench.lineWith(/mu\s=\s0\.10*\s/));
    await workbench.notification("flat").getByRole("button", { name: "Show Estimates" }).click();
    await workbench.resultShown("fit");
    await workbench.panel.getByRole("button", { name: "Check the model" }).click();
    await workbench.resultShown("overview");
    await workbench.openFile("lattice.stpp");
    await workbench.shortcut("z");
    await workbench.editorShows(/mu\s=\s0\.15\s/);
  });

  it("a typo gets a squiggle, and its quick fix removes it", async () => {
    await workbench.openFile("typo.stpp");
    const squiggle = workbench.editor.locator(".squiggly-error");
    await squiggle.waitFor();
    await workbench.goToLine(11);
    const fix = page.locator(".action-widget .monaco-list-row.focused", { hasText: "sqrt" });
    const none = page.getByText("No code actions available").first();
    // Just after a file opens, the editor can answer that there are none, so ask again as a user would.
    await until(async () => {
      await page.keyboard.press("Escape");
      await workbench.run("Quick Fix...");
      await fix.or(none).first().waitFor();
      return fix.isVisible();
    });
    await page.keyboard.press("Enter");
    await workbench.editorShows("sqrt(1)");
    await squiggle.waitFor({ state: "detached" });
    await workbench.shortcut("s");
  });
});
