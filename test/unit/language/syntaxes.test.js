import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRegistry } from "vscode-tmgrammar-test/dist/common/index";
import { BUILTIN_NAMES } from "../../../src/core/language/builtins/names";
import { checkStudy } from "../../../src/core/language/check";
import { formatStudy } from "../../../src/core/language/format";
import { FULL_STUDY, WINDOW } from "./samples";

describe("the TextMate grammar", () => {
  let grammar;
  before(async () => {
    const registry = createRegistry([{ scopeName: "source.stpp", path: "syntaxes/stpp.tmLanguage.json" }]);
    grammar = await registry.loadGrammar("source.stpp");
  });

  /** The innermost scope of the first token that is exactly this word. */
  function scopeOf(text, word) {
    let state = null;
    for (const line of text.split("\n")) {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      const token = tokens.find(({ startIndex, endIndex }) => line.slice(startIndex, endIndex) === word);
      if (token) return token.scopes.at(-1);
      state = ruleStack;
    }
    return "none";
  }

  for (const [scope, words] of Object.entries({
    comment: ["# at the top", "# background"],
    "storage.type": ["catalog", "window", "model", "let", "param", "marks"],
    "keyword.control": ["where", "to", "in", "lambda", "process", "past", "source"],
    "keyword.other": ["polygon", "time", "projection"],
    "keyword.operator": ["and", ">=", "^"],
    "constant.numeric": ["0.5", "1995-01-01", "2015-01-01T12:00:00"],
    "entity.name.type": ["etas", "null"],
    "entity.name.function": ["exp", "neyman_scott"],
    "variable.parameter.argument": ["floor"],
    "variable.other.property": ["t", "dates"],
    "variable.parameter": ["mu"],
    string: ['"data/events.csv"'],
  })) {
    it(`colours ${words.join(", ")} as ${scope}`, () => {
      for (const word of words) assert.equal(scopeOf(FULL_STUDY, word).slice(0, scope.length), scope, word);
    });
  }

  it("knows every built-in name, and only as a whole word", () => {
    for (const [name, { kind }] of BUILTIN_NAMES) {
      assert.match(scopeOf(`let k = ${name}`, name), kind === "constant" ? /^constant/ : /^support/);
      assert.match(scopeOf(`let k = ${name}2`, `${name}2`), /^variable/);
    }
  });

  it("takes # in text for text, and recovers from an unclosed block", () => {
    assert.match(scopeOf('catalog "a#b.csv"', '"a#b.csv"'), /^string/);
    assert.match(scopeOf("window {\n  x 0 to 1\nmodel a {\n  param k = 1", "param"), /^storage/);
  });
});

describe("snippets", () => {
  for (const [name, { body }] of Object.entries(JSON.parse(readFileSync("syntaxes/snippets.json", "utf8")))) {
    it(`${name} expands to a sound, formatted study`, () => {
      const text = `${body.join("\n").replace(/\$\{\d+:([^}]*)\}/g, "$1")}\n`;
      const columns = [{ name: "m", type: "number" }];
      const { study, problems } = checkStudy(text.includes("window {") ? text : WINDOW + text, columns);
      assert.deepEqual(problems, []);
      assert.equal(study.models.length, 1);
      assert.equal(formatStudy(text, "\t"), text);
    });
  }
});
