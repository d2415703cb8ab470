// Every thread of a team runs the same job. The leader posts each call of `Team.rows` to its followers, and never
// depends on them: one that is late catches up from the finished tables, and one that fails just stops helping.
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { Cancelled, type Host, hostOf, type LoopRunner, type Sinks } from "../core/host";
import { describeLoop, type LoopDescriptor, OutOfStep, ParallelLoop } from "./parallel-loop";

/** A follower's end of its connection to the leader. */
export interface FollowerChannel {
  readonly port: MessagePort;
  readonly signals: Int32Array;
  /** Its number in the team, where the leader's is 0. */
  readonly thread: number;
}

type Connection = Omit<FollowerChannel, "thread">;

/** What a follower sends when it leaves of its own accord. */
interface ExitReport {
  /** How many loops it took from the leader. */
  readonly loops: number;
  /** Absent if it finished the job. */
  readonly error?: string;
  readonly outOfStep?: boolean;
}

const SIGNAL = { posted: 0, dismissed: 1, unreadKilobytes: 2, started: 3, length: 4 };

/** A follower this far behind is dismissed, since its unread tables cannot be freed. */
const BACKLOG_KILOBYTES = 256 * 1024;

/** A loop's first rows are slow, since its code is not yet compiled. */
const TELLING_MS = 500;

const kilobytes = ({ memory }: LoopDescriptor) => 1 + Math.floor(memory.byteLength / 1024);
const isFarBehind = (signals: Int32Array) => Atomics.load(signals, SIGNAL.unreadKilobytes) > BACKLOG_KILOBYTES;

function dismiss(signals: Int32Array): void {
  Atomics.store(signals, SIGNAL.dismissed, 1);
  Atomics.add(signals, SIGNAL.posted, 1);
  Atomics.notify(signals, SIGNAL.posted);
}

function post({ port, signals }: Connection, descriptor: LoopDescriptor): void {
  if (isFarBehind(signals)) dismiss(signals);
  if (Atomics.load(signals, SIGNAL.dismissed)) return;
  Atomics.add(signals, SIGNAL.unreadKilobytes, kilobytes(descriptor));
  port.postMessage(descriptor);
  Atomics.add(signals, SIGNAL.posted, 1);
  Atomics.notify(signals, SIGNAL.posted);
}

/** A follower that left before the job's end. */
export interface Dropout {
  readonly reason: string;
  /** It was not running the leader's loops, which is a bug. */
  readonly outOfStep: boolean;
}

function dropoutOn({ port, signals }: Connection, loops: number): Dropout[] {
  const report: ExitReport | undefined = receiveMessageOnPort(port)?.message;
  if (report?.error !== undefined) return [{ reason: report.error, outOfStep: Boolean(report.outOfStep) }];
  if (report && report.loops < loops) {
    return [{ reason: `It finished after ${report.loops} of the leader's ${loops} loops.`, outOfStep: true }];
  }
  const fellBehind = Atomics.load(signals, SIGNAL.started) && isFarBehind(signals);
  return fellBehind ? [{ reason: "It fell too far behind the leader.", outOfStep: false }] : [];
}

export interface Leader {
  readonly host: Host;
  /** One for each follower, to be handed over at any time, or never. */
  readonly channels: readonly FollowerChannel[];
  /** In milliseconds, of work that followers can share: so far, and what the current loop looks set to take yet. */
  sharedTime(): { readonly spent: number; readonly left: number };
  /** Dismisses the followers, and tells of those that had already quit. */
  disband(): Dropout[];
}

export function lead(threads: number, sinks: Sinks = {}): Leader {
  const connections = Array.from({ length: threads - 1 }, () => {
    const { port1, port2 } = new MessageChannel();
    return { port: port1, farPort: port2, signals: new Int32Array(new SharedArrayBuffer(4 * SIGNAL.length)) };
  });
  let loops = 0;
  let finishedTime = 0;
  let started: number | undefined;
  let claimed = 0;

  const runLoop: LoopRunner = (label, count, width, fill) => {
    const descriptor = describeLoop(label, count, width, threads);
    for (const connection of connections) post(connection, descriptor);
    loops++;
    const loop = new ParallelLoop(descriptor, fill, (fraction) => {
      claimed = fraction;
      sinks.heartbeat?.();
      sinks.progress?.(label, fraction);
    });
    [started, claimed] = [performance.now(), 0];
    try {
      sinks.progress?.(label, 0);
      return loop.lead();
    } finally {
      finishedTime += performance.now() - started;
      started = undefined;
    }
  };

  return {
    host: hostOf(runLoop, sinks),
    channels: connections.map(({ farPort, signals }, k) => ({ port: farPort, signals, thread: k + 1 })),
    sharedTime() {
      const spent = started === undefined ? 0 : performance.now() - started;
      const left = spent > TELLING_MS && claimed > 0 ? spent / claimed - spent : 0;
      return { spent: finishedTime + spent, left };
    },
    disband: () =>
      connections.flatMap((connection) => {
        const dropouts = dropoutOn(connection, loops);
        dismiss(connection.signals);
        connection.port.close();
        return dropouts;
      }),
  };
}

/** Runs the job as a follower. Its result is of no interest, since the leader has its own. */
export function follow({ port, signals, thread }: FollowerChannel, job: (host: Host) => unknown): void {
  let loops = 0;

  function heartbeat(): void {
    if (Atomics.load(signals, SIGNAL.dismissed)) throw new Cancelled();
  }

  /** Reports at once, since the job may catch the error and go on. */
  function leave(report: Omit<ExitReport, "loops">): void {
    if (!Atomics.load(signals, SIGNAL.dismissed)) port.postMessage({ loops, ...report });
    dismiss(signals);
  }

  function nextDescriptor(): LoopDescriptor {
    for (;;) {
      const posted = Atomics.load(signals, SIGNAL.posted);
      heartbeat();
      const received = receiveMessageOnPort(port);
      if (received) return received.message;
      Atomics.wait(signals, SIGNAL.posted, posted);
    }
  }

  const runLoop: LoopRunner = (label, count, width, fill) => {
    const descriptor = nextDescriptor();
    Atomics.sub(signals, SIGNAL.unreadKilobytes, kilobytes(descriptor));
    loops++;
    try {
      if (descriptor.label !== label || descriptor.count !== count || descriptor.width !== width) {
        throw new OutOfStep(`it came with "${label}", of ${count} rows by ${width}`);
      }
      return new ParallelLoop(descriptor, fill, heartbeat).follow(thread);
    } catch (error) {
      if (error instanceof OutOfStep) {
        leave({ error: `At the leader's loop ${loops}, "${descriptor.label}", ${error.message}.`, outOfStep: true });
      }
      throw error;
    }
  };

  try {
    Atomics.store(signals, SIGNAL.started, 1);
    heartbeat();
    job(hostOf(runLoop, { heartbeat }));
    leave({});
  } catch (error) {
    leave({ error: String(error) });
  } finally {
    port.close();
  }
}
