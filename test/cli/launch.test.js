import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { ROOT } from "../support/cli";

describe("the cached bytecode", () => {
  const { version } = JSON.parse(readFileSync(path.join(ROOT, "package.json"), "utf8"));
  let folder;
  const inFolder = (name) => path.join(folder, name);
  const printed = () => execFileSync(process.execPath, [inFolder("cli.js"), "--version"], { encoding: "utf8" }).trim();

  beforeEach(() => {
    folder = mkdtempSync(path.join(tmpdir(), "lambdascope-launch-"));
    for (const name of ["cli.js", "cli.main.js", "cli.cache"]) cpSync(path.join(ROOT, "dist", name), inFolder(name));
  });
  afterEach(() => rmSync(folder, { recursive: true }));

  it("may be cut short or missing", () => {
    writeFileSync(inFolder("cli.cache"), readFileSync(inFolder("cli.cache")).subarray(0, 80));
    assert.equal(printed(), version);
    rmSync(inFolder("cli.cache"));
    assert.equal(printed(), version);
  });

  it("is ignored when it belongs to another build of the same length", () => {
    const other = version.replace(/\d/g, "9");
    const script = readFileSync(inFolder("cli.main.js"), "utf8");
    writeFileSync(inFolder("cli.main.js"), script.replace(/^\/\/ ./, "// x").replaceAll(`"${version}"`, `"${other}"`));
    assert.equal(printed(), other);
  });
});
