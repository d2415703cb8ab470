import assert from "node:assert/strict";
import fc from "fast-check";
import { checkStudy } from "../../../src/core/language/check";
import { applyFix } from "../../../src/core/language/fixes";
import { formatStudy } from "../../../src/core/language/format";
import { tokenize } from "../../../src/core/language/syntax/lexer";
import { damagedStudies, FULL_STUDY } from "./samples";

const runs = (numRuns) => ({ seed: 20, numRuns });
const words = (text) => tokenize(text).map((token) => token.text.trimEnd());
const meaning = (text) =>
  JSON.stringify(checkStudy(text).study, (key, value) => (/span$/i.test(key) ? undefined : value));

describe("damaged text", () => {
  it("yields a tree and located problems, and loses nothing without an error", () => {
    const texts = fc.oneof(
      { arbitrary: damagedStudies, weight: 5 },
      { arbitrary: fc.string({ unit: "binary" }), weight: 1 },
    );
    fc.assert(
      fc.property(texts, fc.constantFrom(undefined, [{ name: "m", type: "number" }]), (text, columns) => {
        const { tree, study, problems } = checkStudy(text, columns);
        assert.equal(
          tree.tokens
            .map((token) => token.text)
            .join("")
            .replace(/\s/g, ""),
          text.replace(/\s/g, ""),
        );
        for (const { span, fix, message } of problems) {
          assert.ok(span.start >= 0 && span.start <= span.end && span.end <= text.length);
          assert.doesNotMatch(message, /undefined|\[object/);
          if (fix) assert.notEqual(applyFix(text, fix), text);
        }
        if (problems.some(({ severity }) => severity === "error")) return;
        const parts = [study.catalog, study.window, ...study.models].filter(Boolean);
        assert.equal(parts.length, tree.statements.filter(({ kind }) => kind !== "let").length);
      }),
      runs(1500),
    );
  });

  it("draws one error when any one token is dropped", () => {
    const cascades = tokenize(FULL_STUDY).flatMap(({ span, text }) => {
      const damaged = `${FULL_STUDY.slice(0, span.start)} ${FULL_STUDY.slice(span.end)}`;
      const errors = checkStudy(damaged).problems.filter(({ severity }) => severity === "error");
      return errors.length > 1 ? [`${text} at ${span.start}: ${errors.map(({ message }) => message).join(" | ")}`] : [];
    });
    assert.deepEqual(cascades, []);
  });
});

describe("formatting", () => {
  it("leaves a formatted study alone", () => assert.equal(formatStudy(FULL_STUDY), FULL_STUDY));

  it("evens out spaces, indents and blank lines", () => {
    const messy =
      "\n\nmodel   a{\n\nparam p=-1 in[ -2,3 )#why  \n\n\n      lambda=max (\np ^ - 2,not x\n)\n-- x\n# last\n\n  }";
    const tidy =
      "model a {\n\tparam p = -1 in [-2, 3) #why\n\n\tlambda = max(\n\t\tp^-2, not x\n\t)\n\t\t- -x\n\t# last\n}\n";
    assert.equal(formatStudy(messy, "\t"), tidy);
  });

  it("keeps CRLF and a byte-order mark", () => {
    assert.equal(formatStudy("\uFEFFlet a=1\r\nlet b=2"), "\uFEFFlet a = 1\r\nlet b = 2\r\n");
  });

  it("leaves alone what it might misread", () => {
    for (const text of ["let  a = (1", "window { time 2019/01/02 to 2020/01/02 }"])
      assert.equal(formatStudy(text), text);
  });

  it("keeps every word and the meaning, and changes nothing the second time", () => {
    fc.assert(
      fc.property(damagedStudies, (text) => {
        const formatted = formatStudy(text);
        assert.deepEqual(words(formatted), words(text));
        assert.equal(meaning(formatted), meaning(text));
        assert.equal(formatStudy(formatted), formatted);
      }),
      runs(500),
    );
  });
});
