import assert from "node:assert/strict";
import { plainHost } from "../../../src/core/host";
import { BoundaryMoments } from "../../../src/core/model/integrals/spreads/boundary-moments";
import { Spread } from "../../../src/core/model/integrals/spreads/spread";
import { ofSource } from "../../../src/core/model/integrals/integrand/held";
import { reachOf } from "../../../src/core/model/sums/scene";
import { normalCdf } from "../../../src/core/numerics/distributions";
import { Random } from "../../../src/core/numerics/random";
import { assertClose } from "../../support/close";
import { modelFrom } from "../../support/intensity";

const random = new Random("boundary moments");
// On a corner, on an edge, a hair from one, and then anywhere in and around the window.
const places = [
  [0, 0],
  [0.5, 0],
  [1e-9, 0.4],
  ...Array.from({ length: 117 }, () => [0, 1].map(() => random.between(-0.3, 1.3))),
];
const binned = places.map(([x, y], k) => ({ t: k / 20, x, y, m: k % 3 }));

function massesOf(kernel, region, events = binned) {
  const model = modelFrom(`param s = 0.1\nlambda = 1 + past(${kernel})`, {
    window: `${region}\ntime 0 to 10`,
    events,
    host: plainHost(),
  });
  const { scene, program } = model.intensity();
  const [{ shape }, { distance }] = [scene.window.region, reachOf(scene)];
  const terms = [program.triggeredTerms[0], ...program.gradientTerms[0]];
  return terms.map(({ spread: factor }) => {
    const spread = new Spread(scene, factor, distance);
    const counts = new Float64Array(events.length).fill(1);
    return {
      found: BoundaryMoments.masses(spread, counts, () => new BoundaryMoments(scene, shape, distance)),
      alongEdges: events.map((_, source) => spread.profile.massIn(ofSource(source), shape).value),
    };
  });
}

describe("a kernel's mass in the region, from the moments of the boundary", () => {
  it("is a product of normal probabilities for a Gaussian in a box", () => {
    const [{ found }] = massesOf("exp(-r^2 / (2 * (s * (1 + m))^2))", "x 0 to 1\ny 0 to 1");
    const expected = binned.map(({ x, y, m }) => {
      const sigma = 0.1 * (1 + m);
      const [across, up] = [x, y].map((centre) => normalCdf((1 - centre) / sigma) - normalCdf(-centre / sigma));
      return 2 * Math.PI * sigma ** 2 * across * up;
    });
    assertClose(found.values, expected, 0, 1e-10);
  });

  for (const kernel of [
    "(1 + r^2 / (s^2 * exp(m)))^-1.7",
    "exp(-r / s)",
    "(r < 0.3) * exp(-r / s)",
    "(r < 0.1 * (1 + m)) / (s + r)",
  ]) {
    it(`is that along the edges of a concave polygon for ${kernel}, and so is its derivative`, () => {
      const terms = massesOf(kernel, "polygon (0, 0), (1, 0), (1, 1), (0.6, 0.3), (0, 1)");
      assert.ok(terms.length > 1);
      for (const { found, alongEdges } of terms)
        assertClose(found.values, alongEdges, 0, 1e-9 * Math.max(...alongEdges.map(Math.abs)));
    });
  }

  it("is not used where the sources' kernels all differ, or are not round", () => {
    const unbinned = binned.map((event) => ({ ...event, m: random.uniform() }));
    assert.equal(massesOf("exp(-r^2 / (s + m))", "x 0 to 1\ny 0 to 1", unbinned)[0].found, undefined);
    assert.equal(massesOf("exp(-(dx^2 + 2 * dy^2) / s)", "x 0 to 1\ny 0 to 1")[0].found, undefined);
  });
});
