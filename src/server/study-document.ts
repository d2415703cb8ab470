import type { Position, Range, TextEdit } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { CheckReport } from "../core/analysis/check/check";
import { checkStudy, type StudyCheck } from "../core/language/check";
import { occurrencesIn, type Occurrence } from "../core/language/occurrences";
import { touches } from "../core/language/position";
import type { Fix, Problem, Span } from "../core/problem";

/** What the last check with data found, perhaps on an earlier version of the text. */
export interface DataFacts extends Omit<CheckReport, "problems"> {
  readonly isCurrent: boolean;
}

/** One version of an open study, and all that is known about it. Features are functions of this. */
export class StudyDocument {
  readonly text: string;
  readonly check: StudyCheck;
  readonly occurrences: readonly Occurrence[];
  problems: readonly Problem[];
  facts?: DataFacts;

  /** The source must not change afterwards. */
  constructor(private readonly source: TextDocument) {
    this.text = source.getText();
    this.check = checkStudy(this.text);
    this.occurrences = occurrencesIn(this.check.tree);
    this.problems = this.check.problems;
  }

  get uri(): string {
    return this.source.uri;
  }

  get version(): number {
    return this.source.version;
  }

  offset(position: Position): number {
    return this.source.offsetAt(position);
  }

  range({ start, end }: Span): Range {
    return { start: this.source.positionAt(start), end: this.source.positionAt(end) };
  }

  edits(fix: Fix): TextEdit[] {
    return fix.edits.map(({ span, text }) => ({ range: this.range(span), newText: text }));
  }

  occurrenceAt(position: Position): Occurrence | undefined {
    const offset = this.offset(position);
    return this.occurrences.find(({ span }) => touches(span, offset));
  }

  /**
   * Takes over what the data said of the previous version, until the next check replaces it, so that underlines do not
   * flicker with each key. Those that the edit touched go at once, and the fixes of all, which may no longer apply.
   */
  inherit(previous: StudyDocument): void {
    this.facts = previous.facts && { ...previous.facts, isCurrent: false };
    const edit = changedPart(previous.text, this.text);
    const shift = this.text.length - previous.text.length;
    const kept = previous.problems.flatMap((problem) => {
      const { span } = problem;
      if (!span || previous.check.problems.some((quick) => quick.span?.start === span.start)) return [];
      if (span.end >= edit.start && span.start <= edit.end) return [];
      const moved = span.end < edit.start ? span : { start: span.start + shift, end: span.end + shift };
      const isRepeated = this.check.problems.some((quick) => quick.span?.start === moved.start);
      return isRepeated ? [] : [{ ...problem, span: moved, fix: undefined }];
    });
    this.problems = [...this.check.problems, ...kept];
  }

  /** The catalog's columns stay known while an error keeps the catalog from being read. */
  learn({ problems, catalog, ...report }: CheckReport): void {
    this.problems = problems;
    const hasErrors = this.check.problems.some(({ severity }) => severity === "error");
    this.facts = { ...report, catalog: catalog ?? (hasErrors ? this.facts?.catalog : undefined), isCurrent: true };
  }
}

/** The part of `before` that differs from `after`. */
function changedPart(before: string, after: string): Span {
  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < most && before[head] === after[head]) head++;
  while (head + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { start: head, end: before.length - tail };
}
