import assert from "node:assert/strict";
import { boxShape } from "../../../src/core/geometry/shape";
import { plainHost } from "../../../src/core/host";
import { createModel } from "../../../src/core/model/model";
import { Random } from "../../../src/core/numerics/random";
import { loadStudy } from "../../../src/core/study/load";
import { assertClose } from "../../support/close";
import { pointsFrom } from "../../support/intensity";
import { csvFrom, fileFrom } from "../../support/study";

describe("a smoothed rate's integrals inside a parallel loop", () => {
  const random = new Random("tiles");
  const events = Array.from({ length: 80 }, (_, i) => {
    const size = i % 2 ? 0.01 : 1;
    return {
      t: random.between(0, 3),
      x: 2 * random.between(0.5 - size / 2, 0.5 + size / 2),
      y: size * random.uniform(),
    };
  });
  const cells = Array.from({ length: 100 }, (_, k) => {
    const [x0, y0] = [(k % 10) / 5, Math.floor(k / 10) / 10];
    return boxShape({ x0, y0, x1: x0 + 0.2, y1: y0 + 0.1 });
  });
  const studyOf = (settings, host) => {
    const text = `window {\nx 0 to 2\ny 0 to 1\ntime 0 to 3\n}\nmodel m { lambda = smooth(${settings}) }`;
    return loadStudy({ text, catalog: fileFrom("a.csv", csvFrom(events)) }, host);
  };
  for (const settings of ["neighbors: 2, floor: 0.0005", 'bandwidth: "silverman"']) {
    it(`are those outside it, for smooth(${settings})`, () => {
      const host = plainHost();
      const study = studyOf(settings, host);
      const integrals = () =>
        createModel(study, study.checked.models[0], host).intensity().integrate(cells, { start: 1, end: 3 });
      assertClose(
        host.team.rows("Simulating", 1, 100, (_, row) => row.set(integrals())),
        integrals(),
        1e-5,
        1e-8,
      );
    });

    it(`and so are its values, to four digits, for smooth(${settings})`, () => {
      const host = plainHost();
      const study = studyOf(settings, host);
      // Some lie outside the region, and so outside the tiles.
      const points = pointsFrom(
        Array.from({ length: 300 }, (_, k) => [1, random.between(-0.1, 2), random.uniform() ** (1 + (k % 3))]),
      );
      const model = createModel(study, study.checked.models[0], host);
      const coarse = model.intensity({ ...study.events }, { coarse: true });
      const inside = host.team.rows("Simulating", 1, 300, (_, row) => row.set(coarse.at(points)));
      assert.notDeepEqual(inside, model.intensity().at(points));
      assertClose(inside, model.intensity().at(points), 1e-4);
    });
  }
});
