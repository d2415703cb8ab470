// Every thread of a team runs the same job. The leader posts each call of `Team.rows` to its followers, and never
// depends on them: one that is late catches up from the finished tables, and one that fails just stops helping.
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { Cancelled, type Host, hostOf, type Meet, type Sinks } from "../core/host";
import { type Invitation, invite, Meeting } from "./meeting";

/** What a follower needs to join a team. */
export interface Seat {
  readonly port: MessagePort;
  readonly signals: Int32Array;
  readonly threads: number;
}

const SIGNAL = { posted: 0, dismissed: 1, unreadKilobytes: 2, length: 3 };

/** A follower this far behind is dismissed, since its unread tables cannot be freed. */
const BACKLOG_KILOBYTES = 256 * 1024;

const kilobytes = ({ memory }: Invitation) => 1 + Math.floor(memory.byteLength / 1024);

function dismiss(signals: Int32Array): void {
  Atomics.store(signals, SIGNAL.dismissed, 1);
  Atomics.add(signals, SIGNAL.posted, 1);
  Atomics.notify(signals, SIGNAL.posted);
}

function post({ port, signals }: Omit<Seat, "threads">, invitation: Invitation): void {
  if (Atomics.load(signals, SIGNAL.unreadKilobytes) > BACKLOG_KILOBYTES) dismiss(signals);
  if (Atomics.load(signals, SIGNAL.dismissed)) return;
  Atomics.add(signals, SIGNAL.unreadKilobytes, kilobytes(invitation));
  port.postMessage(invitation);
  Atomics.add(signals, SIGNAL.posted, 1);
  Atomics.notify(signals, SIGNAL.posted);
}

export interface Leader {
  readonly host: Host;
  /** One for each follower, to be handed over at any time, or never. */
  readonly seats: readonly Seat[];
  /** The milliseconds spent so far on work that followers can share. */
  sharedTime(): number;
  disband(): void;
}

export function lead(threads: number, sinks: Sinks = {}): Leader {
  const lines = Array.from({ length: threads - 1 }, () => {
    const { port1, port2 } = new MessageChannel();
    return { port: port1, farPort: port2, signals: new Int32Array(new SharedArrayBuffer(4 * SIGNAL.length)) };
  });
  let finishedTime = 0;
  let started: number | undefined;

  const meet: Meet = (label, count, width, fill) => {
    const invitation = invite(label, count, width);
    for (const line of lines) post(line, invitation);
    const meeting = new Meeting(invitation, fill, (fraction) => {
      sinks.heartbeat?.();
      sinks.progress?.(label, fraction);
    });
    started = performance.now();
    try {
      sinks.progress?.(label, 0);
      meeting.work(threads);
      return meeting.conclude();
    } finally {
      finishedTime += performance.now() - started;
      started = undefined;
    }
  };

  return {
    host: hostOf(meet, sinks),
    seats: lines.map(({ farPort, signals }) => ({ port: farPort, signals, threads })),
    sharedTime: () => finishedTime + (started === undefined ? 0 : performance.now() - started),
    disband() {
      for (const { port, signals } of lines) {
        dismiss(signals);
        port.close();
      }
    },
  };
}

/** Runs the job as a follower. Its result and its errors are of no interest, since the leader has its own. */
export function follow({ port, signals, threads }: Seat, job: (host: Host) => unknown): void {
  function heartbeat(): void {
    if (Atomics.load(signals, SIGNAL.dismissed)) throw new Cancelled();
  }

  function nextInvitation(): Invitation {
    for (;;) {
      const posted = Atomics.load(signals, SIGNAL.posted);
      heartbeat();
      const received = receiveMessageOnPort(port);
      if (received) return received.message;
      Atomics.wait(signals, SIGNAL.posted, posted);
    }
  }

  const meet: Meet = (label, count, width, fill) => {
    const invitation = nextInvitation();
    Atomics.sub(signals, SIGNAL.unreadKilobytes, kilobytes(invitation));
    try {
      if (invitation.label !== label || invitation.count !== count || invitation.width !== width) throw new Cancelled();
      const meeting = new Meeting(invitation, fill, heartbeat);
      meeting.work(threads);
      return meeting.awaitConclusion();
    } catch (error) {
      if (error instanceof Cancelled) dismiss(signals);
      throw error;
    }
  };

  try {
    heartbeat();
    job(hostOf(meet, { heartbeat }));
  } catch {
    // The leader meets the same error, and reports it.
  } finally {
    dismiss(signals);
    port.close();
  }
}
