import assert from "node:assert/strict";

/** For two numbers, or two lists of them: each is within `relative` times its expected size, plus `absolute`. */
export function assertClose(actual, expected, relative, absolute = 0) {
  const [got, wanted] = [actual, expected].map((value) => (value?.[Symbol.iterator] ? [...value] : [value]));
  assert.equal(got.length, wanted.length);
  wanted.forEach((value, i) => {
    // Any number would be within an infinite slack of infinity.
    const slack = Number.isFinite(value) ? absolute + relative * Math.abs(value) : 0;
    const holds = typeof got[i] === "number" && (got[i] === value || Math.abs(got[i] - value) <= slack);
    assert.ok(holds, `${wanted.length > 1 ? `[${i}]: ` : ""}${got[i]} is not within ${slack} of ${value}`);
  });
}
