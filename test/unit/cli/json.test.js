import assert from "node:assert/strict";
import fc from "fast-check";
import { jsonChunks } from "../../../src/cli/json";
import { printable } from "../../../src/cli/terminal";

const written = (value) => [...jsonChunks(value)].join("");

describe("the command line's JSON", () => {
  it("means the same as JSON.stringify's", () => {
    const property = fc.property(fc.jsonValue({ stringUnit: "binary" }), (value) => {
      assert.deepEqual(JSON.parse(written({ value })), JSON.parse(JSON.stringify({ value })));
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("writes typed arrays as arrays and infinities as strings, at any depth", () => {
    const value = {
      a: -Infinity,
      b: Float64Array.of(1, Infinity, NaN),
      c: [{ d: Uint8Array.of(2) }, { e: [-Infinity] }],
    };
    assert.equal(written(value), '{"a":"-Infinity","b":[1,"Infinity",null],"c":[{"d":[2]},{"e":["-Infinity"]}]}\n');
  });

  it("writes a long list in bounded chunks", () => {
    const values = new Float64Array(100_001).map((_, index) => index / 7);
    const chunks = [...jsonChunks({ values })];
    assert.deepEqual(JSON.parse(chunks.join("")).values, [...values]);
    assert.ok(chunks.every((chunk) => chunk.length < 200_000));
  });
});

describe("printable", () => {
  it("spells out what could command a terminal, and nothing else", () => {
    assert.equal(printable("a\x1b[2J\x9b\r\u202e\tλ 東京\n"), "a\\u001b[2J\\u009b\\u000d\\u202e\tλ 東京\n");
  });
});
