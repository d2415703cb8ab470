import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { CATALOG_OPTIONS } from "../../../src/core/language/builtins/catalog-options";
import { BUILTIN_NAMES } from "../../../src/core/language/builtins/names";
import { BUILTINS } from "../../../src/core/language/builtins/table";

const read = (...parts) => readFileSync(path.join(...parts), "utf8");
const captures = (text, pattern) => Array.from(text.matchAll(pattern), ([, captured]) => captured);

describe("the page of diagnostic codes", () => {
  const sources = readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".ts"));
  const calls = /\b(?:refuse|warning|error)\(\s*"([a-z][a-z-]*)",/g;
  const emitted = new Set(sources.flatMap((name) => captures(read("src", name), calls)));
  const headings = captures(read("docs", "diagnostic-codes.md"), /^### (\S+)/gm);

  it("explains every code that the source emits", () => {
    assert.deepEqual(
      [...emitted].filter((code) => !headings.includes(code)),
      [],
    );
  });

  it("explains no other, and none twice", () => {
    assert.deepEqual(
      headings.filter((code, index) => !emitted.has(code) || headings.indexOf(code) < index),
      [],
    );
  });
});

describe("the page on the language", () => {
  const page = read("docs", "language.md");
  const spans = captures(page.replace(/```[^]*?```/g, ""), /`([^`]+)`/g);

  it("has every function, with its arguments", () => {
    for (const { name, args } of BUILTINS.values()) {
      const names = args.map((argument) => argument.name);
      const hasSignature = spans.some((span) => span.startsWith(`${name}(${names.join(", ")}`));
      assert.ok(hasSignature || (spans.includes(`${name}(…)`) && names.every((word) => spans.includes(word))), name);
    }
  });

  it("has every built-in name, catalog option and snippet", () => {
    const snippets = Object.values(JSON.parse(read("syntaxes", "snippets.json"))).map(({ prefix }) => prefix);
    const words = [...BUILTIN_NAMES.keys(), ...CATALOG_OPTIONS.map(({ name }) => name), ...snippets];
    assert.deepEqual(
      words.filter((word) => !spans.includes(word)),
      [],
    );
  });
});
