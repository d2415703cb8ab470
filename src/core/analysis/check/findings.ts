import type { Host } from "../../host";
import { InputError, type Problem, type Span } from "../../problem";

/** Gathers problems, each once, however many models run into it. */
export class Findings {
  private readonly found = new Map<string, Problem>();

  constructor(private readonly outer: Host) {}

  /** Errors first, then in the order of the study. */
  get problems(): Problem[] {
    const rank = ({ severity }: Problem) => Number(severity !== "error");
    return [...this.found.values()].sort((a, b) => rank(a) - rank(b) || (a.span?.start ?? 0) - (b.span?.start ?? 0));
  }

  add(...problems: (Problem | undefined)[]): void {
    for (const problem of problems) {
      if (!problem) continue;
      // What is wrong with a file is one problem, wherever the study names the file.
      const isAboutFile = problem.place !== undefined || problem.code === "missing-file";
      const key = JSON.stringify([problem.message, isAboutFile || problem.span?.start]);
      if (!this.found.has(key)) this.found.set(key, problem);
    }
  }

  /** Runs a step whose warnings and refusals are findings; those that name no place in the study get `span`. */
  attempt<T>(span: Span | undefined, step: (host: Host) => T): T | undefined {
    const keep = (problem: Problem) => this.add({ ...problem, span: problem.span ?? span });
    try {
      return step({ ...this.outer, warn: keep });
    } catch (failure) {
      if (!(failure instanceof InputError)) throw failure;
      failure.problems.forEach(keep);
      return undefined;
    }
  }
}
