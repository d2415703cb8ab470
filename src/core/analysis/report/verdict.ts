import type { Finding } from "../analysis";
import { counted, formatP, judgement, listed, modelSubject, rejects } from "../wording";
import type { Examination, Ran } from "./examine";
import { nameOf } from "./plan";

export interface Judged {
  readonly model: string;
  /** Bonferroni's bound over the main tests, which holds however they depend on each other. */
  readonly p?: number;
  readonly verdict: string;
  readonly tests: readonly { readonly name: string; readonly p: number }[];
}

const mainParts = ({ ran }: Examination) => ran.filter(({ part }) => part.role === "main");

export function judge(examination: Examination): Judged {
  const subject = modelSubject(examination.model);
  const model = examination.model.name;
  const tests = mainParts(examination).flatMap(({ part, outcome: { data } }) =>
    typeof data.p === "number" ? [{ name: nameOf(part), p: data.p }] : [],
  );
  if (tests.length === 0) return { model, tests, verdict: `${subject} was not tested, so its parts only describe it.` };
  const p = Math.min(1, tests.length * Math.min(...tests.map((test) => test.p)));
  const failed = tests.filter((test) => rejects(test.p)).map(({ name }) => name);
  const start = `${judgement(subject, p)} by ${counted(tests.length, "test")}${tests.length > 1 ? " taken together" : ""}`;
  const ending = rejects(p)
    ? `; it fails ${listed(failed)}`
    : failed.length > 0
      ? `, though ${listed(failed)} alone would reject it`
      : ", which does not make it correct";
  return { model, p, tests, verdict: `${start}${ending}.` };
}

export function testsLine({ tests }: Judged): string[] {
  if (tests.length < 2) return [];
  const each = tests.map(({ name, p }) => `${name}, ${formatP(p)}`).join("; ");
  return [`Each test on its own: ${each}. The verdict allows for their number, by Bonferroni's rule.`];
}

/** A finding that names no model speaks of one part's residuals, so it gets that part's title. */
function findingsOfPart({ part, outcome: { findings = [], rejected, verdict } }: Ran): Finding[] {
  // These tests find the same places as the Voronoi residuals, and have their news in their verdict.
  if (part.analysis === "csep") return rejected ? [{ text: verdict, importance: 0.85 }] : [];
  if (rejected && findings.length === 0) return [{ text: verdict, importance: 0.6 }];
  return findings.map(({ text, importance }) => ({
    text: text.startsWith("Model ") ? text : `${part.title}: ${text}`,
    importance,
  }));
}

export function findingsOf(examination: Examination): Finding[] {
  const findings = mainParts(examination).flatMap(findingsOfPart);
  return [...new Map(findings.map((finding) => [finding.text, finding])).values()];
}
