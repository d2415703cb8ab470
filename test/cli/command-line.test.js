import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { commandLine } from "../../src/cli/command-line";
import { jsonOf } from "../support/cli";
import { folderWith } from "../support/folder";
import { CATALOG, FILES } from "./samples";

/** The arguments that a real shell makes of a line. */
function shellWords(line) {
  const script = `lambdascope() { printf '%s\\0' "$@"; }; ${line}`;
  return execFileSync("sh", ["-c", script], { encoding: "utf8" }).split("\0").slice(0, -1);
}

const provenanceWith = (options) => ({
  analysis: "summary",
  options: { function: "G", ...options },
  inputs: [{ name: "a.stpp" }],
});

describe("Copy as Command Line", () => {
  describe("in a POSIX shell", () => {
    before(function () {
      if (process.platform === "win32") this.skip();
    });

    const study = "-Ann's $HOME (1).stpp";
    const folder = folderWith({
      ...FILES,
      [study]: FILES["two.stpp"],
      "other `one`.csv": CATALOG.replace("0.9", "0.8"),
    });
    const runs = [
      ["summary", "G", "--from", `kind == "it's"`, "--to", 'kind != "it\'s"', "--r", "0.05,1e-1", "--sims", "9"],
      ["superthin", "--model", "ramp", "--k", "7.5", "--seed=-4"],
      ["loglik", "--model", "flat", "--approximate"],
    ];
    for (const args of runs) {
      it(`repeats ${args[0]} exactly`, () => {
        const catalog = "other `one`.csv";
        const first = jsonOf(folder, [...args, `./${study}`, "--catalog", catalog]);
        assert.deepEqual(jsonOf(folder, shellWords(commandLine(first.provenance, { study, catalog }))), first);
      });
    }

    it("keeps any text as one word", () => {
      const unit = fc.constantFrom(..."a1 '\"\\$!*?~#;&|<>(){}[]=,\nλ");
      const property = fc.property(fc.string({ unit, minLength: 1 }), (from) => {
        assert.deepEqual(shellWords(commandLine(provenanceWith({ from }))), ["summary", "G", "a.stpp", "--from", from]);
      });
      fc.assert(property, { seed: 1, numRuns: 60 });
    });
  });

  it("quotes for PowerShell what it would expand, split or convert", () => {
    const provenance = provenanceWith({ from: "m > $a", r: [1, 2], sims: 19 });
    const line = commandLine(provenance, { study: "C:\\Ann's ‘new’\\a.stpp" }, "powershell");
    for (const part of [
      "lambdascope summary G 'C:\\Ann''s ‘‘new’’\\a.stpp' ",
      "--from 'm > $a'",
      "--r '1,2'",
      "--sims 19",
    ]) {
      assert.ok(line.includes(part), `${line} lacks ${part}`);
    }
  });
});
