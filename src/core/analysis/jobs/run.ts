import type { ExportKind } from "../../catalog/forecasts/writers";
import type { Host } from "../../host";
import type { Problem } from "../../problem";
import type { Window } from "../../geometry/types";
import { loadStudy } from "../../study/load";
import { withNamedPlaces } from "../cells/places";
import type { Outcome } from "../framework/analysis";
import { jobReader, provenanceOf } from "../framework/job";
import { resolveOptions } from "../framework/option-values";
import { partSentence } from "../framework/period";
import type { Job, Result, Section } from "../framework/result";
import { timelineOf } from "../views/timeline";
import { analysisNamed, createContext, studyFor } from "./context";
import { guidanceAfter } from "./guidance";

/** Passes each warning on once, and keeps it. */
function recordWarnings(host: Host, warnings: Map<string, Problem>): Host {
  return {
    ...host,
    warn(problem) {
      const key = JSON.stringify([problem.code, problem.message, problem.place]);
      if (host.team.busy || warnings.has(key)) return;
      warnings.set(key, problem);
      host.warn(problem);
    },
  };
}

function sectionOf(title: string, outcome: Outcome, { wants }: Job, window: Window): Section {
  const { verdict, rejected, details = [], findings = [], source } = outcome;
  const sentences = [verdict, ...findings.map(({ text }) => text), ...details];
  const views = wants.views ? withNamedPlaces(outcome.views(), sentences, window) : [];
  return { title, verdict, rejected, details, source, views };
}

function exportsOf({ exports }: Outcome, { wants }: Job): Result["exports"] {
  return (
    exports && {
      offered: Object.keys(exports) as ExportKind[],
      grid: wants.grid ? exports.grid?.() : undefined,
      catalogs: wants.catalogs ? exports.catalogs?.() : undefined,
    }
  );
}

/** Runs one analysis of a study. Throws `InputError` for bad input, and `Cancelled` if the host's `progress` does. */
export function runJob(job: Job, outerHost: Host): Result {
  const analysis = analysisNamed(job.analysis);
  const options = resolveOptions(analysis, job.options);
  const warnings = new Map<string, Problem>();
  const host = { ...recordWarnings(outerHost, warnings), exact: options.exact === true };
  const seed = Number(options.seed);
  const study = loadStudy({ text: job.study.text, catalog: job.catalog, read: jobReader(job), seed }, host);
  const outcome = createContext(study, host, seed).run(analysis.name, options);
  const seen = studyFor(analysis, study, options);
  const { start, end, part } = seen.window;
  const covers = analysis.period === "own" ? undefined : part;
  const { types } = seen.window;
  const ofType = types?.chosen !== undefined && `Type ${types.levels[types.chosen]} only.`;
  const verdict = [outcome.verdict, ofType, covers && partSentence(seen)].filter(Boolean).join(" ");
  return {
    ...sectionOf(analysis.title, outcome, job, study.window),
    verdict,
    holdout: covers && { covers, start, end, n: seen.events.targets.length },
    sections: (outcome.sections ?? []).map((part) => sectionOf(part.title, part.outcome, job, study.window)),
    data: job.wants.data ? outcome.data : undefined,
    csv: job.wants.csv ? outcome.csv?.() : undefined,
    exports: exportsOf(outcome, job),
    edit: outcome.edit,
    findings: (outcome.findings ?? [])
      .map(({ text, importance, figure }) => ({ text, importance, ...(figure && { figure }) }))
      .sort((a, b) => b.importance - a.importance),
    warnings: [...warnings.values()],
    reading: study.reading,
    models: study.checked.models.map(({ name }) => name),
    types: types?.levels.map(String),
    timeline: job.wants.views && study.window.hasTime && study.reading ? timelineOf(seen) : undefined,
    guidance: job.wants.views ? guidanceAfter(analysis, outcome, study, options) : undefined,
    provenance: provenanceOf(job, options),
  };
}
