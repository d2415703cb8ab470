import { min } from "d3-array";
import { capitalised, counted, listed } from "../../phrases";
import { InputError, refuse } from "../../problem";
import type { Analysis, Context } from "../framework/analysis";
import { splitExpressions } from "../framework/option-values";
import { modelOption, seedOption } from "../framework/options";
import type { TestedEvents } from "../transformed/tested-events";
import type { TableView } from "../views/view";
import { formatP, judgement, modelCaveats, modelSubject, rejects } from "../views/wording";
import type { FaultId } from "./faults/suspect";
import { type Inquiry, contestsOf, valueContests } from "./faults/suspects";
import { Draft, fitOf } from "./mends/draft";
import { covariateOf } from "./residuals/expression";
import { Trial, observedTrial } from "./score/trial";
import { type ScoreTest, bonferroni, firstTests, selectFaults } from "./selection";

interface DiagnoseOptions {
  readonly model?: string;
  readonly by?: string;
  readonly mend?: FaultId;
}

const FAULT_IDS: readonly FaultId[] = [
  "level",
  "background-space",
  "background-time",
  "productivity",
  "magnitude",
  "decay",
  "spread",
  "anisotropy",
  "covariate",
];

/** Below this many events, χ² is not trusted. */
const FEW_EVENTS = 40;
const SIMULATIONS = 199;
const UNFITTED = "Fit the model, then diagnose it again: parameters that are far off can pass for other faults.";
const OUT_OF_SAMPLE =
  "These tests take the parameters as exact, so the error of a fit to earlier events can show here too.";
const SPENDS_HOLDOUT = "The mend is chosen on the held-out events, so they will flatter the mended model.";

/** How often the strongest test is as strong on catalogs of the model; nothing if it cannot be simulated. */
function simulatedLaw(context: Context, inquiry: Inquiry, simulate: TestedEvents["simulate"]) {
  const { study, model } = inquiry.observed;
  try {
    const strongest = context.host.team.rows("Simulating", SIMULATIONS, 1, (index, row) => {
      const { events } = simulate(context.random("diagnose", index));
      if (events.targets.length === 0) return;
      const { contests } = contestsOf(new Trial(study, model, events), inquiry);
      row[0] = min(firstTests(contests), ({ logP }) => logP) ?? 0;
    });
    return (logP: number) => (1 + strongest.filter((value) => value <= logP).length) / (1 + SIMULATIONS);
  } catch (failure) {
    if (failure instanceof InputError) return undefined;
    throw failure;
  }
}

/**
 * A fit sees the events as recorded, not as spread, so a value counts as wrong only as far as both show it. Either way
 * rounding widens the kernel, so its scale on a rounded axis is not judged.
 */
function heldToRecorded({ study, model, intensity }: Trial, all: ScoreTest[]): ScoreTest[] {
  const { time, place } = study.rounding();
  const widened = [time && "decay", place && "spread"];
  const tests = all.filter(({ of, suspect }) => of !== "parameters" || !widened.includes(suspect.id));
  if (intensity.events === study.events || model.intensity().atTargets().includes(0)) return tests;
  const recorded = firstTests(valueContests(new Trial(study, model)));
  return tests.map((test) => {
    const twin = recorded.find(({ of, suspect }) => of === test.of && suspect.id === test.suspect.id);
    return twin && twin.logP > test.logP ? { ...test, logP: twin.logP, statistic: twin.statistic } : test;
  });
}

function faultOf({ study, model }: Trial, test: ScoreTest, p: number) {
  const { finding, advice, mend, view } = test.alternative.explain(test.evidence);
  const draft = new Draft(study, model);
  const change = mend?.apply(draft);
  const mended = mend && change ? draft.finish(mend.change) : undefined;
  const unfitted = test.of === "parameters";
  return { id: test.suspect.id, p, finding, advice: (mended && change) ?? advice, unfitted, mended, view };
}

type Fault = ReturnType<typeof faultOf>;

/**
 * A fault that shows both in a parameter and in the formula's form is listed once, with the mend of the form if the
 * parameter comes first. Covariates are each their own.
 */
function distinct(faults: readonly Fault[]): Fault[] {
  return faults.flatMap((fault) => {
    const [first, ...later] = fault.id === "covariate" ? [fault] : faults.filter(({ id }) => id === fault.id);
    if (fault !== first) return [];
    const form = fault.mended ? undefined : later.find(({ mended }) => mended);
    return form
      ? { ...fault, advice: `${fault.advice} Also, ${form.finding} (${formatP(form.p)}). ${form.advice}` }
      : fault;
  });
}

function chosenMend(faults: readonly Fault[], id: FaultId | undefined): Fault["mended"] {
  const offered = faults.filter(({ mended }) => mended);
  const chosen = offered.find((fault) => id === undefined || fault.id === id);
  if (chosen || id === undefined) return chosen?.mended;
  const others =
    offered.length > 0 ? `Choose ${listed([...new Set(offered.map((fault) => fault.id))], "or")}` : "Leave it out";
  return refuse("bad-option", `There is no mend for --mend ${id} here. ${others}.`);
}

function testTable(tests: readonly { id: string; statistic: number; degrees: number; p: number }[]): TableView {
  return {
    kind: "table",
    id: "tests",
    title: "Every test",
    caption: "Each fault on its own. The p allows for their number; one fault can show in several tests.",
    columns: [
      { label: "Fault", values: tests.map(({ id }) => id) },
      { label: "χ²", values: tests.map(({ statistic }) => Number(statistic.toFixed(1))) },
      { label: "Degrees of freedom", values: tests.map(({ degrees }) => degrees) },
      { label: "p", values: tests.map(({ p }) => formatP(p).replace(/^p (= )?/, "")) },
    ],
  };
}

const NO_INTERACTION =
  "Without times, these tests see only the rate, not events that repel or attract each other. If the L function shows " +
  "that, try lambda = beta * gamma^others(r < R) for repulsion, or process = neyman_scott(…) for clusters.";

export const diagnose: Analysis<DiagnoseOptions> = {
  name: "diagnose",
  title: "Diagnose Model",
  tab: { group: "Diagnose", label: "Why", model: "ordered" },
  help: "say why a model is wrong, and offer the mended model",
  options: [
    modelOption,
    {
      name: "by",
      label: "Covariates",
      help: "also test this expression as a covariate; repeat it, or put ; between several",
      type: "text",
      expressions: "several",
    },
    {
      name: "mend",
      label: "Mend",
      help: "the fault to mend, when not the strongest",
      type: "choice",
      choices: FAULT_IDS,
      unset: "strongest",
    },
    seedOption,
  ],
  needs: ["catalog"],
  run(context, options) {
    const model = context.model(options.model);
    const { trial, isBlurred, simulate, notes: roundingNotes } = observedTrial(context, model, "always");
    const covariates = splitExpressions(options.by).map((text) => covariateOf(context.study, model, text));
    const inquiry = { observed: trial, covariates, isBlurred };
    const { contests, notes } = contestsOf(trial, inquiry);
    const first = isBlurred ? heldToRecorded(trial, firstTests(contests)) : firstTests(contests);
    const isFew = trial.count < FEW_EVENTS;
    const simulated = isFew ? simulatedLaw(context, inquiry, simulate) : undefined;
    const adjusted = simulated ?? bonferroni(first);
    const p = adjusted(min(first, ({ logP }) => logP) ?? 0);
    const found = selectFaults(contests, first, adjusted).map((test) => faultOf(trial, test, adjusted(test.logP)));
    const mended = chosenMend(found, options.mend);
    const faults = distinct(found).map((fault, k, all) => {
      const repeats = all.slice(0, k).filter(({ id }) => id === fault.id).length;
      const figure = repeats > 0 ? `${fault.id}-${repeats + 1}` : fault.id;
      return { ...fault, figure, sentence: `${capitalised(fault.finding)} (${formatP(fault.p)}). ${fault.advice}` };
    });
    const tests = first.map(({ suspect: { id }, of, statistic, degrees, logP }) => {
      return { id: of === "parameters" ? `${id} (parameters)` : id, statistic, degrees, p: adjusted(logP) };
    });

    const unfitted = found.find((fault) => fault.unfitted);
    const needsFit = unfitted !== undefined && !(model.isOutOfSample && model.isFitted());
    const misfit = model.isOutOfSample
      ? "its parameters do not suit these events"
      : "it has not been fitted to these events";
    const why = unfitted ? `${misfit}, and ${faults[0].finding}` : faults[0]?.finding;
    const few = `With only ${counted(trial.count, "event")}`;
    return {
      data: {
        p,
        fitted: !unfitted,
        faults: faults.map(({ id, p, finding, advice, figure }) => {
          return { id, p, finding: `${capitalised(finding)}.`, advice, figure };
        }),
        tests,
        mended: mended && { name: mended.name, text: mended.text },
      },
      verdict: why
        ? `${judgement(modelSubject(model), p)}: ${why}.`
        : `${judgement(modelSubject(model), p)} by score tests for ${counted(new Set(first.map(({ suspect }) => suspect.id)).size, "kind")} of fault, which does not make it correct.`,
      rejected: rejects(p),
      details: [
        ...(needsFit ? [UNFITTED] : []),
        ...(unfitted && model.isOutOfSample ? [OUT_OF_SAMPLE] : []),
        ...(mended && model.isOutOfSample ? [SPENDS_HOLDOUT] : []),
        ...(context.study.window.hasTime ? [] : [NO_INTERACTION]),
        ...notes,
        ...roundingNotes,
        ...(simulated ? [`${few}, each p comes from ${counted(SIMULATIONS, "simulation")} of the model.`] : []),
        ...(isFew && !simulated ? [`${few}, and a model that cannot be simulated, each p is only approximate.`] : []),
        ...(model.learnsFromTargets ? modelCaveats(model) : []),
      ],
      findings: faults.map(({ sentence, figure }, rank) => ({ text: sentence, importance: 1 - rank / 1000, figure })),
      views: () => [...faults.map(({ view, figure }) => view(figure)), testTable(tests)],
      edit: mended?.edit,
      next: mended ? fitOf(mended) : needsFit ? { analysis: "fit", label: "Fit it" } : undefined,
    };
  },
};
