import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { jsonOf, lambdascope, outputOf } from "../support/cli";
import { folderWith } from "../support/folder";
import { CATALOG, FILES, FLAT, study } from "./samples";

describe("the command line's outputs", () => {
  const folder = folderWith({ ...FILES, "broken.stpp": study("model broken {\n  lambda = x - 0.5\n}") });
  const read = (name) => readFileSync(path.join(folder, name), "utf8");

  it("writes each kind of file, with the hashes of the inputs", () => {
    const endings = ["svg", "csv", "geojson", "html", "json"];
    const result = jsonOf(folder, `voronoi one.stpp ${endings.map((ending) => `-o cells.${ending}`).join(" ")}`);
    for (const ending of endings)
      assert.ok(read(`cells.${ending}`).includes(result.provenance.inputs[1].sha256), ending);
    assert.deepEqual(JSON.parse(read("cells.json")), result);
    const cells = JSON.parse(read("cells.geojson")).features.filter(({ properties }) => properties.layer === "cells");
    assert.deepEqual(
      cells.map(({ properties }) => properties.Expected),
      result.cells.map(({ expected }) => expected),
    );
  });

  it("writes the chosen figure, or names the choices", () => {
    outputOf(folder, "pixels one.stpp --grid 2x2 -o raw.svg --figure pixel-raw");
    assert.match(read("raw.svg"), /<title>Raw residuals of flat</);
    assert.match(lambdascope(folder, "pixels one.stpp -o raw.svg --figure raw").stderr, /pixel-pearson, pixel-raw/);
  });

  it("never overwrites an input", () => {
    for (const args of ["voronoi one.stpp -o ./events.csv", "events events.csv -o events.csv"]) {
      const { status, stderr } = lambdascope(folder, args);
      assert.match(stderr, /is an input/);
      assert.deepEqual([status, read("events.csv")], [1, CATALOG]);
    }
  });

  it("leaves an existing file alone when the run fails", () => {
    writeFileSync(path.join(folder, "kept.html"), "earlier work");
    assert.equal(lambdascope(folder, "voronoi broken.stpp -o kept.html").status, 1);
    assert.equal(read("kept.html"), "earlier work");
  });

  it("prints a simulated catalog alone on standard output, and reads it back", () => {
    const own = folderWith({ "flat.stpp": study(FLAT).replace(/.*\n/, "") });
    writeFileSync(path.join(own, "simulated.csv"), outputOf(own, "simulate flat.stpp --seed 3"));
    const places = ({ events }) => events.map(({ t, x, y }) => [t, x, y]);
    const simulated = places(jsonOf(own, "simulate flat.stpp --seed 3"));
    assert.ok(simulated.length > 0);
    outputOf(own, "simulate flat.stpp --seed 3 -o saved.csv");
    assert.match(readFileSync(path.join(own, "saved.csv"), "utf8"), /^# Options: .*seed.*3/m);
    for (const file of ["simulated.csv", "saved.csv"]) {
      assert.deepEqual(places(jsonOf(own, `events flat.stpp --catalog ${file}`)), simulated);
    }
  });

  it("writes a report that needs no other file and runs no script", () => {
    assert.match(outputOf(folder, "report two.stpp --sims 19"), /Wrote .*two-report\.html/);
    const page = read("two-report.html");
    assert.match(page, /<svg/);
    assert.doesNotMatch(page, /<script|<link|(src|href)="(?!#|data:)/);
  });
});
