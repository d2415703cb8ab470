import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { until } from "../harness/until.mjs";
import { LATTICE_FILES, STUDY } from "../samples.mjs";
import { withWindow } from "./support.mjs";

describe("A long fit", () => {
  const rows = Array.from({ length: 30_000 }, (_, i) => `${i / 3000},${(i * 0.7549) % 10},${(i * 0.5698) % 10}\n`);
  // The kernel does not factor, so no fast path can end the fit before it is cancelled.
  const study = STUDY.replace("lattice", "many").replace(
    "lambda = mu",
    "lambda = mu + past(mu / (1 + mu * dt + r * r))",
  );
  const files = {
    ...LATTICE_FILES,
    "many.csv": `t,x,y\n${rows.join("")}`,
    "slow.stpp": study,
    ".vscode/settings.json": '{ "lambdascope.dataChecks": false }',
  };
  let workbench;
  withWindow(files, "slow.stpp", (opened) => (workbench = opened));

  it("changes nothing when it is cancelled", async () => {
    await workbench.run("Lambdascope: Fit Model");
    await workbench.notification("Fitting flat").waitFor();
    await workbench.cancel("Fitting flat");
    // Fits take turns, so this one ends only after the other has.
    await workbench.openFile("lattice.stpp");
    await workbench.run("Lambdascope: Fit Model");
    await workbench.editorShows(/mu\s=\s0\.10*\s/);
    await workbench.openFile("slow.stpp");
    const lines = await workbench.editor.locator(".view-line").allInnerTexts();
    const dirty = await workbench.page.locator(".tab.dirty .label-name").allInnerTexts();
    assert.deepEqual(dirty, ["lattice.stpp"], `The cancelled study reads:\n${lines.join("\n")}`);
    assert.equal(readFileSync(path.join(workbench.folder, "slow.stpp"), "utf8"), study);
  });

  it("shows its log-likelihood, and offers its best values when it is cancelled", async () => {
    await workbench.run("Notifications: Clear All Notifications");
    await workbench.run("Lambdascope: Fit Model");
    const progress = workbench.notification(/Fitting flat.*log-likelihood/);
    const shown = async () => Number(/log-likelihood (-?[\d.]+)/.exec(await progress.innerText())[1]);
    const first = await shown();
    await until(async () => (await shown()) > first);
    await workbench.page.waitForTimeout(1000);
    await workbench.cancel("Fitting flat");
    await workbench.notification("The fit was stopped").getByRole("button", { name: "Write Them" }).click();
    await workbench.editorShows(/mu\s=\s(?!0\.15\s)\d/);
  });
});
