import assert from "node:assert/strict";
import { LATTICE } from "../samples.mjs";
import { withWindow } from "./support.mjs";

const FILES = {
  "links.stpp": `catalog "quakes.csv"
window {
  lon 0 to 10
  lat 0 to 10
  time 0 to 10
}
model scaled {
  param k = 2 in (0, inf)
  lambda = k * forecast("grid.dat", duration: 10)
}
model flat {
  lambda = 1e-5
}
`,
  "quakes.csv": LATTICE.replace("t,x,y", "t,lon,lat,m").replace(/\d$/gm, "$&,4.5"),
  "grid.dat": "0 5 0 10 0 30 4 5 40 1\n5 10 0 10 0 30 4 5 40 1",
};
const IN_PANEL = {
  CSEP: "csep",
  Overview: "overview",
  Diagnose: "diagnose",
  Compare: "compare",
};
/** Several times what the panel waits before it reacts to a change. */
const QUIET_MS = 800;

describe("The links above a model", () => {
  let workbench, page;
  withWindow(FILES, "links.stpp", (opened) => ({ page } = workbench = opened));

  /** Gives a function that lists the states that the panel has been in since. */
  async function watchPanel() {
    const main = workbench.panel.locator("main");
    await main.evaluate((element) => {
      element.states = [];
      const note = () => element.states.push(element.dataset.state);
      new globalThis.MutationObserver(note).observe(element, { attributeFilter: ["data-state"] });
    });
    return async () => {
      await page.waitForTimeout(QUIET_MS);
      return [...new Set(await main.evaluate((element) => element.states))];
    };
  }

  async function addToModel(text) {
    await workbench.goToModel("scaled");
    await page.keyboard.press("End");
    await workbench.paste(`\n  ${text}`);
    await workbench.editorShows(text);
  }

  it("are all tried here", async () => {
    const titles = await (await workbench.linksAbove("scaled")).allInnerTexts();
    assert.deepEqual(titles, ["Fit", ...Object.keys(IN_PANEL), "Simulate"]);
  });

  for (const [title, analysis] of Object.entries(IN_PANEL)) {
    it(`${title} shows a result`, async () => {
      await workbench.clickLink("scaled", title, workbench.panel.locator(`main[data-analysis=${analysis}]`));
      assert.match(await workbench.resultShown(analysis), /"scaled"|"flat"/);
    });
  }

  it("a comment does not outdate that result", async () => {
    const states = await watchPanel();
    await addToModel("# A note");
    assert.deepEqual(await states(), []);
    await workbench.shortcut("s");
    assert.deepEqual(await states(), []);
  });

  it("Fit writes the estimate, and saving does not fit again", async () => {
    await workbench.clickLink("scaled", "Fit", workbench.lineWith("k = 1.25"));
    await workbench.notification("converged").getByRole("button", { name: "Show Estimates" }).click();
    await workbench.resultShown("fit");
    const states = await watchPanel();
    await workbench.goToModel("scaled");
    await workbench.shortcut("s");
    assert.deepEqual(await states(), []);
    await addToModel("let spare = 1");
    await workbench.shortcut("s");
    await workbench.panelState("stale");
    assert.deepEqual(await states(), ["stale"]);
  });

  it("Simulate opens a catalog", async () => {
    await workbench.clickLink("scaled", "Simulate", workbench.lineWith(/lon,lat/));
  });
});
