import assert from "node:assert/strict";
import { once } from "node:events";
import { receiveMessageOnPort, Worker } from "node:worker_threads";
import { Cancelled, plainHost, rowsInBlocks } from "../../../src/core/host";
import { warning } from "../../../src/core/problem";
import { lead } from "../../../src/workers/team";
import { roleOf, SCENARIOS } from "./fixtures/scenarios";

const LONE = { rank: 0, barrier() {} };
const alone = (scenario) => SCENARIOS[scenario](plainHost(), LONE);

describe("a team of threads", () => {
  const followers = [];
  let dropouts;
  after(() => Promise.all(followers.map((follower) => follower.terminate())));

  function together(scenario, threads) {
    const leader = lead(threads);
    const arrivals = new Int32Array(new SharedArrayBuffer(4));
    leader.channels.forEach((channel, index) => {
      followers[index] ??= new Worker(require.resolve("./fixtures/follower.cjs"));
      followers[index].postMessage({ scenario, channel, threads, arrivals }, [channel.port]);
    });
    try {
      return SCENARIOS[scenario](leader.host, roleOf(0, threads, arrivals), leader.channels);
    } finally {
      dropouts = leader.disband();
    }
  }

  for (const threads of [1, 2, 3]) {
    it(`gives the plain host's numbers on ${threads}`, () => {
      assert.deepEqual(together("chain", threads), alone("chain"));
      assert.deepEqual(dropouts, []);
    });
  }

  it("starts each thread on its own share of the rows", () => {
    const ranks = together("whoFilled", 3);
    assert.deepEqual([ranks[0], ranks[4], ranks[8]], [0, 1, 2]);
  });

  it("throws the lowest failing row's error on every thread, and carries on", () => {
    const { message, ranks } = together("caughtError", 3);
    assert.equal(message, "row 13");
    assert.deepEqual(new Set(ranks), new Set([0, 1, 2]));
  });

  it("redoes a row that fails only in a follower", () => {
    assert.deepEqual(together("followerThrows", 3), alone("followerThrows"));
  });

  it("takes nothing from a follower that expects other rows", () => {
    assert.deepEqual(together("followerDisagrees", 3), new Float64Array(12));
    assert.equal(dropouts.length, 2);
    assert.match(dropouts[0].reason, /loop 1, "rows", it came with "other rows"/);
  });

  it("takes nothing from a follower that skipped a loop of the same label and size", () => {
    assert.deepEqual(together("followerSkips", 2), alone("followerSkips"));
    assert.deepEqual(dropouts, [
      { reason: `At the leader's loop 1, "step", its check row differed.`, outOfStep: true },
    ]);
  });

  it("tells of a follower that ends with loops to spare", () => {
    together("followerEndsEarly", 2);
    assert.deepEqual(dropouts, [{ reason: "It finished after 0 of the leader's 1 loops.", outOfStep: true }]);
  });

  it("tells of a follower that fails on its own", () => {
    together("followerFails", 2);
    assert.deepEqual(dropouts, [{ reason: "RangeError: no memory", outOfStep: false }]);
  });

  it("redoes the rows of a follower that dies", async () => {
    assert.deepEqual(together("followerDies", 2), alone("followerDies"));
    await once(followers.shift(), "exit");
  });

  it("does not wait for followers that never start", () => {
    const leader = lead(3);
    assert.deepEqual(SCENARIOS.chain(leader.host, LONE), alone("chain"));
    leader.disband();
  });

  it("stops keeping tables for a follower that is far behind", () => {
    const { host, channels, disband } = lead(2);
    for (let round = 0; round < 12; round++) host.team.rows("32 MB", 1, 2 ** 22, () => {});
    let kept = 0;
    while (receiveMessageOnPort(channels[0].port)) kept++;
    disband();
    assert.equal(kept, 8);
  });

  it("can be cancelled inside a row", () => {
    let cancelled = false;
    let finished = 0;
    const { host } = lead(1, {
      heartbeat() {
        if (cancelled) throw new Cancelled();
      },
    });
    const fill = (index) => {
      cancelled = index === 5;
      host.progress("inside");
      finished++;
    };
    assert.throws(() => host.team.rows("rows", 100, 1, fill), Cancelled);
    assert.equal(finished, 6, "the check row, and rows 0 to 4");
    assert.equal(host.team.busy, false);
  });

  it("puts blocks of any size end to end", () => {
    for (const count of [0, 1, 2, 6, 7, 8]) {
      for (const blockSize of [1, 3, 7, 20]) {
        const table = rowsInBlocks(plainHost().team, "rows", { count, width: 2, blockSize }, (from, to, block) => {
          for (let at = 2 * from; at < 2 * to; at++) block[at - 2 * from] = at;
        });
        assert.deepEqual([...table], [...Array(2 * count).keys()]);
      }
    }
  });

  it("drops the warnings and progress of a filler", () => {
    const heard = new Set();
    const { host } = lead(1, { progress: (message) => heard.add(message), warn: ({ message }) => heard.add(message) });
    host.team.rows("rows", 3, 1, () => {
      host.progress("inside");
      host.warn(warning("bad-option", "inside"));
    });
    host.warn(warning("bad-option", "outside"));
    assert.deepEqual(heard, new Set(["rows", "outside"]));
  });
});
