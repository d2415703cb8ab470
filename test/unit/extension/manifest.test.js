import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import manifest from "../../../package.json";
import { withCommands } from "../../../src/extension/manifest";

describe("The extension's manifest", () => {
  const { contributes } = manifest;

  it("agrees with the table of analyses (if not, run `npm run manifest`)", () => {
    assert.deepEqual(contributes, withCommands(manifest).contributes);
  });

  it("has the commands that the manual names", () => {
    const titles = contributes.commands.map(({ category, title }) => `${category}: ${title}`);
    const named = [
      "Super-thin",
      "Voronoi Residuals",
      "Pixel Residuals",
      "Deviance Residuals",
      "Fit Model",
      "Simulate Catalog",
    ];
    for (const title of named) assert.ok(titles.includes(`Lambdascope: ${title}`), title);
    assert.equal(new Set(titles).size, titles.length);
  });

  it("names only files that exist", () => {
    const paths = JSON.stringify([manifest.icon, contributes]).match(/(media|syntaxes)\/[^"]+/g);
    assert.ok(paths.length > 5);
    assert.deepEqual(
      paths.filter((path) => !existsSync(path)),
      [],
    );
  });
});
