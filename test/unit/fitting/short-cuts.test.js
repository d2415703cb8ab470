import assert from "node:assert/strict";
import { runJob } from "../../../src/core/analysis/jobs/run";
import { plainHost } from "../../../src/core/host";
import { Random } from "../../../src/core/numerics/random";
import { assertClose } from "../../support/close";
import { assertThreadsAgree } from "../../support/replay";
import { jobFrom } from "../../support/run";
import { csvFrom } from "../../support/study";

/** Each event has a child with probability a half, by the kernels of the study. */
function catalog(count) {
  const random = new Random("short cuts");
  const events = [];
  for (let last; events.length < count;) {
    const [lag, r] = [0.1 * (random.uniform() ** -2 - 1), 0.01 * Math.sqrt(random.uniform() ** -2 - 1)];
    const angle = random.between(0, 2 * Math.PI);
    last =
      last && random.uniform() < 0.5
        ? { t: last.t + lag, x: last.x + r * Math.cos(angle), y: last.y + r * Math.sin(angle) }
        : { t: random.between(0, 1000), x: random.uniform(), y: random.uniform() };
    if (last.t < 1000) events.push(last);
  }
  return events.sort((a, b) => a.t - b.t);
}

const STUDY = `catalog "a.csv"
window {
  x 0 to 1
  y 0 to 1
  time 0 to 1000
}
model m {
  param mu = 3 in (0, inf)
  param K = 0.45 in (0, inf)
  param d = 0.00012 in (0, inf)
  lambda = mu + past(K * omori(dt, 0.1, 1.5) * powerlaw(r, d, 1.5))
}`;

describe("a fit that climbs on the tree code", () => {
  const job = (exact) => jobFrom("fit", STUDY, { "a.csv": csvFrom(catalog(6200)) }, { exact }, { data: true });

  it("ends where the fit by direct sums does, with the same standard errors", () => {
    const [quick, exact] = [false, true].map((exact) => {
      const seen = [];
      const { data } = runJob(job(exact), plainHost({ interim: ({ loglik }) => seen.push(loglik) }));
      return { data, seen };
    });
    assert.notDeepEqual(quick.seen, exact.seen);
    assertClose(quick.data.loglik, exact.data.loglik, 0, 1e-5);
    for (const [name, { value, se }] of Object.entries(exact.data.params)) {
      assertClose(quick.data.params[name].value, value, 0, 1e-3 * se);
      assertClose(quick.data.params[name].se, se, 1e-3);
    }
  });

  it("keeps its threads in step", () => {
    assert.ok(assertThreadsAgree(job(false)).size > 0);
  });
});
