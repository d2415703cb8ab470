/** Offsets into a study's text, in UTF-16 code units; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Fix {
  readonly title: string;
  readonly edits: readonly { readonly span: Span; readonly text: string }[];
}

/** Something that the user should know or mend. The message names the cause and the remedy. */
export interface Problem {
  readonly severity: "error" | "warning";
  /** Kebab-case; a heading of docs/diagnostic-codes.md. */
  readonly code: string;
  readonly message: string;
  /** Where it is in the study. */
  readonly span?: Span;
  /** Where it is in a data file; `line` is 1-based. */
  readonly place?: { readonly file: string; readonly line?: number };
  readonly fix?: Fix;
}

export type ProblemDetails = Pick<Problem, "span" | "place" | "fix">;

export function warning(code: string, message: string, details: ProblemDetails = {}): Problem {
  return { severity: "warning", code, message, ...details };
}

export function error(code: string, message: string, details: ProblemDetails = {}): Problem {
  return { severity: "error", code, message, ...details };
}

/** Bad input. Hosts show its problems; any other exception is a bug. */
export class InputError extends Error {
  constructor(readonly problems: readonly Problem[]) {
    super(problems.map((problem) => problem.message).join("\n"));
  }
}

export function refuse(code: string, message: string, details: ProblemDetails = {}): never {
  throw new InputError([error(code, message, details)]);
}
