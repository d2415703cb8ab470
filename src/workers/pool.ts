import { availableParallelism, totalmem } from "node:os";
import { Worker } from "node:worker_threads";
import { jobFiles } from "../core/analysis/framework/job";
import { resolveOptions } from "../core/analysis/framework/option-values";
import type { Job, Result } from "../core/analysis/framework/result";
import { analysisNamed } from "../core/analysis/jobs/context";
import { runJob } from "../core/analysis/jobs/run";
import type { Sinks } from "../core/host";
import { checkStudy } from "../core/language/check";
import { partsOf } from "../core/language/formulas";
import { addressSpaceLimit } from "../node/memory";
import { type Dropout, type FollowerChannel, lead } from "./team";
import { withTimeLeft } from "./time-left";

export interface Assignment {
  readonly job: Job;
  readonly channel: FollowerChannel;
}

const MEGABYTE = 2 ** 20;
const MOST_THREADS = 32;

/** A new thread needs about this long to load and warm up, besides repeating what the leader has done alone. */
const START_MS = 500;
/** With two cores, it also takes the one on which the leader's code is being compiled. */
const HINDRANCE = availableParallelism() > 2 ? 1 : 3;

/** Each thread holds its own copy of everything that the job derives from its files. */
function affordableThreads(inputBytes: number): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const byMemory = Math.floor(memory / 2 / (200 * MEGABYTE + 30 * inputBytes));
  // A thread reserves far more address space than it uses.
  const bySpace = Math.floor(addressSpaceLimit() / (1500 * MEGABYTE + 30 * inputBytes));
  return Math.max(1, Math.min(availableParallelism(), byMemory, bySpace, MOST_THREADS));
}

/**
 * Thousands of events in space mean real work ahead, above all with sums over them, while a huge catalog is not worth
 * reading twice on a guess. A thread that is not needed takes a core from the compiler of the one that is.
 */
function needsHelpAtOnce({ analysis, catalog, study, options }: Job): boolean {
  const declared = analysisNamed(analysis);
  const isBrief = declared.brief ?? resolveOptions(declared, options).sims === 0;
  const megabytes = (catalog?.bytes.length ?? 0) / MEGABYTE;
  if (megabytes <= (isBrief ? 2 : 0.1 * HINDRANCE)) return false;
  const { window, models } = checkStudy(study.text).study;
  const hasSums = models.some(({ lambda }) => lambda && partsOf(lambda).some(({ kind }) => kind === "sum"));
  return window?.region !== undefined && megabytes < (hasSums ? 100 : isBrief ? 0 : 16);
}

/** Leads jobs on the calling thread, and keeps its followers from one job to the next. */
export class Pool {
  private readonly followers = new Set<Worker>();
  /** That of the latest job, since a follower's death is heard of only after the job. */
  private log: Sinks["log"];

  constructor(private readonly workerScript: string) {}

  /** Without a number of threads, it uses as many as the job and the machine warrant. */
  run(job: Job, sinks: Sinks = {}, threads?: number): Result {
    const inputBytes = jobFiles(job).reduce((sum, file) => sum + file.bytes.length, 0);
    this.log = sinks.log;
    const started = performance.now();
    let recruited = false;
    const recruit = () => {
      recruited = true;
      this.assign(job, leader.channels);
    };
    const leader = lead(threads ?? affordableThreads(inputBytes), {
      ...withTimeLeft(sinks),
      heartbeat: () => {
        sinks.heartbeat?.();
        if (recruited) return;
        const { spent, left } = leader.sharedTime();
        const catchingUp =
          (this.followers.size ? START_MS / 10 : START_MS * HINDRANCE) + (performance.now() - started - spent);
        // What has been shared so far is the best guess at what is to come.
        if (Math.max(spent, left) > catchingUp) recruit();
      },
    });
    let result: Result;
    let dropouts: Dropout[];
    try {
      if (threads !== undefined || needsHelpAtOnce(job)) recruit();
      result = runJob(job, leader.host);
    } finally {
      dropouts = leader.disband();
    }
    for (const { reason } of dropouts) sinks.log?.(`A thread quit. ${reason}`);
    if (!dropouts.some(({ outOfStep }) => outOfStep)) return result;
    // It may have been out of step before a check row showed it.
    sinks.log?.("The threads were out of step, which is a bug in Lambdascope. Running the job again on one thread.");
    return this.run(job, sinks, 1);
  }

  private assign(job: Job, channels: readonly FollowerChannel[]): void {
    const waiting = [...this.followers];
    for (const channel of channels) {
      const assignment: Assignment = { job, channel };
      (waiting.pop() ?? this.startFollower()).postMessage(assignment, [channel.port]);
    }
  }

  private startFollower(): Worker {
    const follower = new Worker(this.workerScript, { workerData: "follower", stdout: true, stderr: true });
    const forget = () => this.followers.delete(follower);
    follower.on("error", (error) => this.log?.(`A thread died. ${error}`));
    follower.on("error", forget).on("exit", forget).unref();
    this.followers.add(follower);
    return follower;
  }
}
