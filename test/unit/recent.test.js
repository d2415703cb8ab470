import assert from "node:assert/strict";
import { Recent } from "../../src/core/recent";

describe("Recent", () => {
  it("drops what was used longest ago", () => {
    const cache = new Recent(2);
    cache.set("a", 1);
    cache.set("b", 2);
    cache.get("a");
    cache.set("c", 3);
    assert.deepEqual(
      ["a", "b", "c"].map((key) => cache.get(key)),
      [1, undefined, 3],
    );
  });

  it("keeps the newest entry even when it is over the budget", () => {
    const cache = new Recent(10, (weight) => weight);
    cache.set("small", 4);
    cache.set("large", 50);
    assert.deepEqual([cache.get("small"), cache.get("large")], [undefined, 50]);
  });
});
