import assert from "node:assert/strict";
import { decay } from "../../../src/core/numerics/decay";
import { invert } from "../../../src/core/numerics/inversion";
import { Random } from "../../../src/core/numerics/random";
import { assertClose } from "../../support/close";

describe("invert", () => {
  const shares = [1e-6, 0.01, 0.3, 0.5, 0.9, 0.9999];

  for (const [name, cumulative, quantile] of [
    ["an exponential law", (v) => -Math.expm1(-v / 3), (share) => -3 * Math.log1p(-share)],
    ["Omori's law", (v) => -Math.expm1(-Math.log1p(v / 1e-4)), (share) => (1e-4 * share) / (1 - share)],
    ["a law on a narrow ring", (v) => Math.max(0, Math.min(1, (v - 5) / 1e-3)), (share) => 5 + 1e-3 * share],
  ]) {
    it(`finds the quantiles of ${name}, in fewer steps than bisection takes`, () => {
      let steps = 0;
      const found = shares.map((share) => invert((v) => (steps++, cumulative(v)), share, 0, 1e4, 1e-14));
      assertClose(found, shares.map(quantile), 1e-9);
      assert.ok(steps < 30 * shares.length, `${steps} steps`);
    });
  }

  it("finds a jump, and stays between the ends", () => {
    assertClose(
      invert((v) => Number(v > 2), 0.5, 0, 10, 1e-14),
      2,
      1e-9,
    );
    assertClose(
      [-1, 99].map((target) => invert((v) => v, target, 1, 3, 1e-14)),
      [1, 3],
      1e-9,
    );
    assert.equal(
      invert((v) => v, 2, 2, 2, 1e-14),
      2,
    );
  });
});

describe("decay", () => {
  it("is exp(−x)", () => {
    const random = new Random("decay");
    const values = Array.from({ length: 2000 }, () => 700 * random.uniform() ** 4);
    assertClose(
      values.map(decay),
      values.map((x) => Math.exp(-x)),
      1e-15,
    );
    assert.deepEqual([0, -1, 746, Infinity, NaN].map(decay), [1, Math.exp(1), 0, 0, NaN]);
  });
});
