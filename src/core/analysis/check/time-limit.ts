import type { Host, Team } from "../../host";

class OutOfTime extends Error {}

/**
 * Gives up on a step that runs too long, and says whether it finished. The threads of a team would not agree on when
 * that is, so the host must have one thread.
 */
export function finishesWithin(milliseconds: number, host: Host, step: (host: Host) => void): boolean {
  const deadline = performance.now() + milliseconds;
  const watch = () => {
    if (performance.now() > deadline) throw new OutOfTime();
  };
  const team: Team = {
    get busy() {
      return host.team.busy;
    },
    rows: (label, count, width, fill) =>
      host.team.rows(label, count, width, (index, row) => {
        watch();
        fill(index, row);
      }),
  };
  const progress: Host["progress"] = (message, fraction) => {
    watch();
    host.progress(message, fraction);
  };
  try {
    step({ team, progress, warn: host.warn });
    return true;
  } catch (failure) {
    if (failure instanceof OutOfTime) return false;
    throw failure;
  }
}
