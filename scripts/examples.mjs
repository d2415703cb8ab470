// Makes the catalogs of examples/california and examples/super-thinning again.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { captured, cli, node, npm, root } from "./support/processes.mjs";

function usgsWeek() {
  const folder = mkdtempSync(path.join(tmpdir(), "lambdascope-examples-"));
  try {
    const archive = npm(["pack", "vega-datasets@3.3.1", "--silent"], { ...captured, cwd: folder }).trim();
    execFileSync("tar", ["-xzf", archive, "package/data/earthquakes.json"], { cwd: folder });
    return JSON.parse(readFileSync(path.join(folder, "package/data/earthquakes.json"), "utf8")).features;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function writeCalifornia() {
  const rows = usgsWeek()
    .filter(({ properties }) => /\b(CA|California)$/.test(properties.place))
    .sort((a, b) => a.properties.time - b.properties.time)
    .map(({ id, geometry, properties: { time, mag, magType, type, place } }) => {
      const [lon, lat, depth] = geometry.coordinates;
      return [new Date(time).toISOString(), lat, lon, depth, mag, magType, id, type, `"${place}"`].join(",");
    });
  const header = "time,latitude,longitude,depth,mag,magType,id,type,place";
  writeFileSync(path.join(root, "examples/california/california.csv"), [header, ...rows, ""].join("\n"));
}

function simulate(name) {
  const base = `examples/super-thinning/${name}`;
  const study = readFileSync(path.join(root, `${base}.stpp`), "utf8");
  const folder = mkdtempSync(path.join(tmpdir(), "lambdascope-examples-"));
  try {
    // Without its catalog line, the study does not need the file that it is about to make.
    writeFileSync(path.join(folder, `${name}.stpp`), study.replace(/^catalog .*$/m, ""));
    const command = [cli, "simulate", `${name}.stpp`, "--model", "truth", "--seed", "1"];
    writeFileSync(path.join(root, `${base}.csv`), node(command, { ...captured, cwd: folder }));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

writeCalifornia();
["hot-quadrant", "cold-quadrant", "corner"].forEach(simulate);
