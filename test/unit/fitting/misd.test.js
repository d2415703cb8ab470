import assert from "node:assert/strict";
import { Bins } from "../../../src/core/model/misd/bins";
import { patchAreas } from "../../../src/core/model/misd/exposure";
import { Random } from "../../../src/core/numerics/random";
import { sum } from "../../../src/core/numerics/statistics";
import { assertClose } from "../../support/close";
import { run } from "../../support/run";
import { firstModelFrom, studyFrom } from "../../support/study";
import { simulatedCsv } from "./support";

const HEAD = 'catalog "a.csv"\nwindow {\n x 0 to 100\n y 0 to 100\n time 0 to 1000\n}\n';
const MARKS = "marks m = gutenberg_richter(b: 1, min: 3, max: 5)";
const study = (lambda) => `${HEAD}model a {\n ${MARKS}\n lambda = ${lambda}\n}`;
const catalogOf = (lambda) => ({ "a.csv": simulatedCsv(study(lambda), {}, 1) });

describe("MISD", () => {
  const reach = { maxTime: 20, maxDistance: 10, timeBins: 6, distanceBins: 6 };
  let files;
  before(() => (files = catalogOf("7e-5 + past(if(m < 4, 0.4, 1.2) * exponential(dt, 0.5) * gaussian(r, 2))")));

  it("recovers known kernels within four standard errors", () => {
    const { misd } = run("decluster", HEAD, files, { ...reach, magnitudeBins: 2 }).data;
    const check = ({ values, se }, edges, share, size) =>
      values.forEach((value, k) => {
        const truth = (share(edges[k + 1]) - share(edges[k])) / (size(edges[k + 1]) - size(edges[k]));
        assertClose(value, truth, 0, 4 * se[k]);
        if (share(edges[k + 1]) - share(edges[k]) > 0.2) assert.ok(se[k] < 0.15 * value);
      });
    const [delayShare, distanceShare] = [(t) => 1 - Math.exp(-t / 2), (r) => 1 - Math.exp(-(r * r) / 8)];
    check(misd.time, misd.timeEdges, delayShare, (t) => t);
    check(misd.distance[0], misd.distanceEdges, distanceShare, (r) => Math.PI * r * r);
    const [{ values, se }] = misd.productivity;
    [0.4, 1.2].forEach((truth, k) => assertClose(values[k], truth, 0, 4 * se[k]));
    assertClose(misd.backgroundRate, 7e-5, 0.15);
  });

  it("finds the direction of an elongated kernel, and the part of the region where it is wide", () => {
    const cloud = "exp(-dx^2 / (2 * wide^2) - dy^2 / 0.5) / (pi * wide)".replaceAll(
      "wide",
      "if(source(x) < 50, 3, 0.5)",
    );
    const elongated = catalogOf(`6e-5 + past(0.5 * exponential(dt, 0.5) * ${cloud})`);
    const options = { ...reach, magnitudeBins: 1, regions: "2x1", angleBins: 2, strike: 90 };
    const { distance, distanceEdges: edges } = run("decluster", HEAD, elongated, options).data.misd;
    const shares = distance.map(({ values }) =>
      sum(values.map((value, k) => (value * Math.PI * (edges[k + 1] ** 2 - edges[k] ** 2)) / 2)),
    );
    assertClose(shares[0], (2 / Math.PI) * Math.atan(3 / 0.5), 0, 0.08);
    assertClose(shares[2], 0.5, 0, 0.12);
    assertClose(shares[0] + shares[1], 1, 1e-9);
  });

  for (const settings of [
    "",
    ', background: "smooth"',
    ', by_magnitude: true, regions: "1x2"',
    ", angle_bins: 3, strike: 20",
  ]) {
    it(`is a model that expects as many events as there are, with misd(…${settings})`, () => {
      const { study: loaded, model } = firstModelFrom(study(`misd(max_time: 20, max_distance: 10${settings})`), files);
      assertClose(model.intensity().expected(), loaded.events.targets.length, 1e-5);
      assert.equal(model.learnsFromTargets, true);
    });
  }

  it("works in time alone", () => {
    const head = 'catalog "a.csv"\nwindow {\n time 0 to 3000\n}\n';
    const catalog = simulatedCsv(`${head}model a {\n lambda = 0.2 + past(0.5 * exponential(dt, 5))\n}`, {}, 1);
    const { misd } = run("decluster", head, { "a.csv": catalog }, { maxTime: 2 }).data;
    assertClose(misd.productivity[0].values[0], 0.5, 0, 4 * misd.productivity[0].se[0]);
    assert.deepEqual(misd.distance, []);
  });

  it("measures the area of a concave region in each patch", () => {
    const shape = [[0, 0, 100, 0, 100, 100, 50, 40, 0, 100]];
    const inside = (x, y) => y < 40 + 1.2 * Math.abs(x - 50);
    const options = { max_distance: 70, distance_bins: 3, angle_bins: 3, strike: 25 };
    const bins = new Bins(studyFrom(HEAD, files), { options });
    const random = new Random(1);
    const counts = new Float64Array(bins.patches);
    for (let i = 0; i < 400_000; i++) {
      const [x, y] = [random.between(0, 100), random.between(0, 100)];
      const ring = bins.distanceEdges.findLastIndex((edge) => edge <= Math.hypot(x - 45, y - 60));
      const angle = Math.acos(Math.abs(Math.cos(Math.atan2(x - 45, y - 60) - (25 * Math.PI) / 180)));
      if (inside(x, y) && ring < 3) counts[3 * Math.floor(angle / (Math.PI / 6)) + ring]++;
    }
    patchAreas(shape, 45, 60, bins).forEach((area, k) =>
      assertClose(40 * area, counts[k], 0, 4 * Math.sqrt(counts[k])),
    );
  });

  it("refuses too many bins, and too few events", () => {
    assert.throws(() => run("decluster", HEAD, files, { regions: "9x9" }), /Use fewer/);
    assert.throws(() => run("decluster", HEAD, { "a.csv": "t,x,y\n1,1,1" }), /at least 10/);
  });
});
