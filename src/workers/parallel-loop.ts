import type { RowFiller } from "../core/host";
import { Cancelled } from "../core/host";

/** One call of `Team.rows`, as the leader posts it to its followers. */
export interface LoopDescriptor {
  readonly label: string;
  readonly count: number;
  readonly width: number;
  readonly threads: number;
  readonly memory: SharedArrayBuffer;
}

const HEADER = { changes: 0, ending: 1, failedRow: 2, length: 3 };
const ROW = { pending: 0, done: 1, handedBack: 2 };
const ENDING = { open: 0, complete: 1, failed: 2 };

/** Rows are claimed in runs that take about this long, so that cheap rows do not pay for an atomic claim each. */
const RUN_MS = 1;
const NAP_MS = 20;

export function describeLoop(label: string, count: number, width: number, threads: number): LoopDescriptor {
  const memory = new SharedArrayBuffer(8 * count * width + 4 * (HEADER.length + count + threads));
  return { label, count, width, threads, memory };
}

/** A follower's loop is not the one that the leader is running. */
export class OutOfStep extends Error {}

/**
 * One thread's part in filling a table. A thread fills rows in a table of its own and then publishes them, so a row
 * that two threads compute does no harm, and the caller may change the table that it is given.
 *
 * Each thread starts on a share of its own before it helps with the others', so that from loop to loop it meets the rows
 * for which it has kept something.
 *
 * A label and a size do not identify a loop: each step of a fit has the same. So the last row is a check row. The
 * leader fills it first, and a follower may claim rows only after it has got the very same numbers there.
 */
export class ParallelLoop {
  private readonly table: Float64Array;
  private readonly published: Float64Array;
  private readonly header: Int32Array;
  private readonly states: Int32Array;
  /** For each share, how many of its rows have been claimed; it may overshoot. */
  private readonly claims: Int32Array;
  private readonly checkRow: number;
  private failure?: { readonly row: number; readonly error: unknown };
  private longestRun = 0;

  /** `tick` is called often, with the share of the rows that have been claimed; it throws to give up. */
  constructor(
    private readonly descriptor: LoopDescriptor,
    private readonly fill: RowFiller,
    private readonly tick: (fraction: number) => void,
  ) {
    const { count, width, threads, memory } = descriptor;
    this.checkRow = count - 1;
    this.table = new Float64Array(count * width);
    this.published = new Float64Array(memory, 0, count * width);
    this.header = new Int32Array(memory, this.published.byteLength, HEADER.length);
    this.states = new Int32Array(memory, this.published.byteLength + this.header.byteLength, count);
    this.claims = new Int32Array(memory, this.states.byteOffset + this.states.byteLength, threads);
  }

  lead(): Float64Array {
    this.fillRun(this.checkRow, this.checkRow + 1);
    this.work(0);
    return this.conclude();
  }

  /** `thread` counts from 1. */
  follow(thread: number): Float64Array {
    if (this.claimed() < this.checkRow && this.passesCheck()) this.work(thread);
    return this.awaitConclusion();
  }

  /** False when the row fails in the leader, which then needs no help. */
  private passesCheck(): boolean {
    const row = this.checkRow;
    const own = this.rowOf(row);
    try {
      this.fill(row, own);
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      this.failure = { row, error };
    }
    if (!this.awaitRow(row, Infinity)) return false;
    if (this.failure) throw new OutOfStep(`its check row failed: ${this.failure.error}`);
    const leaders = this.published.subarray(row * own.length);
    if (own.every((value, at) => Object.is(value, leaders[at]))) return true;
    throw new OutOfStep("its check row differed");
  }

  private startOf(share: number): number {
    return Math.ceil((share * this.checkRow) / this.claims.length);
  }

  /** Claims up to `size` rows of a share. */
  private claim(share: number, size: number): [from: number, to: number] {
    const end = this.startOf(share + 1);
    const from = Math.min(end, this.startOf(share) + Atomics.add(this.claims, share, size));
    return [from, Math.min(end, from + size)];
  }

  private claimed(): number {
    let count = 0;
    for (let share = 0; share < this.claims.length; share++) {
      count += Math.min(Atomics.load(this.claims, share), this.startOf(share + 1) - this.startOf(share));
    }
    return count;
  }

  /** Claims and fills rows until none is left. */
  private work(thread: number): void {
    const threads = this.claims.length;
    for (let turn = 0, size = 1; turn < threads;) {
      const [from, to] = this.claim((thread + turn) % threads, size);
      if (from === to) {
        turn++;
        continue;
      }
      const elapsed = this.fillRun(from, to);
      const claimed = this.claimed();
      this.tick(claimed / this.checkRow);
      size = Math.ceil(Math.min(elapsed < RUN_MS ? 2 * size : size / 2, (this.checkRow - claimed + 1) / (4 * threads)));
    }
  }

  /**
   * The leader sees to every row, in order, so the error that surfaces is that of the lowest failing row. It does a
   * row itself when a follower has handed it back or is overdue: a thread that has died cannot say so.
   */
  private conclude(): Float64Array {
    const deadline = performance.now() + NAP_MS + 3 * this.longestRun;
    for (let row = 0; row < this.descriptor.count; row++) {
      if (this.awaitRow(row, deadline)) continue;
      try {
        this.redo(row);
      } catch (error) {
        Atomics.store(this.header, HEADER.failedRow, row);
        this.end(ENDING.failed);
        throw error;
      }
      this.publish(row, row + 1);
      this.tick(row / this.descriptor.count);
    }
    this.end(ENDING.complete);
    this.table.set(this.published);
    return this.table;
  }

  /** A follower leaves as the leader did: with the table, or with the same row's error, which the job may catch. */
  private awaitConclusion(): Float64Array {
    while (Atomics.wait(this.header, HEADER.ending, ENDING.open, NAP_MS) === "timed-out") this.tick(1);
    if (Atomics.load(this.header, HEADER.ending) === ENDING.failed) {
      this.redo(Atomics.load(this.header, HEADER.failedRow));
      throw new OutOfStep("it could fill the row on which the leader failed");
    }
    this.table.set(this.published);
    return this.table;
  }

  private rowOf(row: number): Float64Array {
    return this.table.subarray(row * this.descriptor.width, (row + 1) * this.descriptor.width);
  }

  /** Returns the milliseconds that it took. */
  private fillRun(from: number, to: number): number {
    const started = performance.now();
    let row = from;
    try {
      for (; row < to; row++) this.fill(row, this.rowOf(row));
    } catch (error) {
      this.failure = { row, error };
      this.claims.forEach((_, share) =>
        this.mark(...this.claim(share, this.startOf(share + 1) - this.startOf(share)), ROW.handedBack),
      );
      this.mark(row, to, ROW.handedBack);
      if (error instanceof Cancelled) throw error;
    }
    this.publish(from, row);
    const elapsed = performance.now() - started;
    this.longestRun = Math.max(this.longestRun, elapsed);
    return elapsed;
  }

  private redo(row: number): void {
    if (this.failure?.row === row) throw this.failure.error;
    this.fill(row, this.rowOf(row).fill(0));
  }

  private publish(from: number, to: number): void {
    const { width } = this.descriptor;
    this.published.set(this.table.subarray(from * width, to * width), from * width);
    this.mark(from, to, ROW.done);
  }

  private mark(from: number, to: number, state: number): void {
    for (let row = from; row < to; row++) Atomics.store(this.states, row, state);
    Atomics.add(this.header, HEADER.changes, 1);
    Atomics.notify(this.header, HEADER.changes);
  }

  /** Whether the row gets done by the deadline. */
  private awaitRow(row: number, deadline: number): boolean {
    for (;;) {
      const changes = Atomics.load(this.header, HEADER.changes);
      const state = Atomics.load(this.states, row);
      if (state !== ROW.pending || performance.now() > deadline) return state === ROW.done;
      if (Atomics.wait(this.header, HEADER.changes, changes, NAP_MS) === "timed-out") this.tick(1);
    }
  }

  private end(ending: number): void {
    Atomics.store(this.header, HEADER.ending, ending);
    Atomics.notify(this.header, HEADER.ending);
  }
}
