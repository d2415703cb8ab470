import type { Period } from "../../geometry/types";
import type { Model } from "../../model/types";
import { counted, listed } from "../../phrases";
import { InputError } from "../../problem";
import { observedAgainstExpected } from "../cells/misfits";
import type { Context, Outcome } from "../framework/analysis";
import { formatNumber, formatP, modelCaveats, rejects } from "../views/wording";
import { type BinOptions, griddedForecast, simulatedForecast } from "./forecasts";
import { gainsView, intervalViews } from "./interval-views";
import { logRatios, pairedTests } from "./paired";
import { combined, methodNotes, unexpectedCaveats, unexpectedLines } from "./sentences";

/** The S-test of catalogs scores the rate at the events, which a flat forecast gives every catalog alike. */
const NO_RANKING = "That is no ranking: a vague forecast passes most easily.";

const quoted = (models: readonly { readonly model: Model }[]) => listed(models.map(({ model }) => `"${model.name}"`));

function gainClause(gain: number, { name }: Model): string {
  return Number.isNaN(gain)
    ? `its gain over "${name}" is unknown, for want of events or of a rate above zero at each`
    : `gain per event over "${name}" ${formatNumber(gain)}`;
}

/** Each model's tests, and its gain over the rival or else over the first model. */
export function testAllModels(
  context: Context,
  period: Period,
  options: BinOptions & { readonly against?: string; readonly sims: number },
): Outcome {
  const { study } = context;
  const models = study.checked.models.map(({ name }) => context.model(name));
  const wanted = options.against === undefined ? models[0] : context.model(options.against);
  const omissions: string[] = [];
  const failures: InputError[] = [];
  // One model's fault should not cost the others their figures.
  function unlessRefused<T>(what: string, attempt: () => T): T[] {
    try {
      return [attempt()];
    } catch (failure) {
      if (!(failure instanceof InputError)) throw failure;
      omissions.push(`${what}: ${failure.problems[0].message}`);
      failures.push(failure);
      return [];
    }
  }
  const usable = models.flatMap((model) =>
    unlessRefused(`"${model.name}" is left out`, () => ({ model, grid: griddedForecast(context, model, period) })),
  );
  const common = usable.find(({ model }) => model === wanted)?.grid ?? usable.find(({ grid }) => grid)?.grid;
  const tested = usable.flatMap(({ model, grid }) =>
    unlessRefused(`"${model.name}" is left out`, () => {
      const forecast = grid ?? simulatedForecast(context, model, period, options, common?.bins);
      if (!forecast.isGrid && !options.sims) {
        omissions.push(`"${model.name}" is left out: it needs simulations.`);
        return [];
      }
      const outcome = forecast.test(context, period, forecast.events, options.sims);
      return { ...outcome, forecast, overall: combined(outcome) };
    }).flat(),
  );
  if (failures.length === models.length) throw failures[0];
  const baseline = tested.find(({ model }) => model === wanted);
  const gains = tested.flatMap((own) =>
    baseline && own !== baseline
      ? unlessRefused(`"${own.model.name}" has no gain`, () => ({
          model: own.model,
          ...pairedTests([logRatios(own, baseline)]),
        }))
      : [],
  );
  const [rejected, others] = [true, false].map((side) => tested.filter(({ overall }) => rejects(overall.p) === side));
  const verdict = !tested.length
    ? "No model was tested."
    : !rejected.length
      ? `The CSEP tests reject none of ${counted(tested.length, "model")}.`
      : `The CSEP tests reject ${quoted(rejected)}${others.length ? `, but not ${quoted(others)}` : ""}.`;
  const better = gains.filter(({ T }) => T.low > 0);
  const gainOf = (model: Model) => gains.find((each) => each.model === model);
  return {
    data: {
      against: baseline?.model.name,
      models: tested.map(({ model, tests, overall: { p }, catalogs }) => {
        return { name: model.name, catalogs, ...tests, T: gainOf(model)?.T, W: gainOf(model)?.W, p };
      }),
    },
    verdict:
      verdict +
      (rejected.length && others.some(({ forecast }) => !forecast.isGrid) ? ` ${NO_RANKING}` : "") +
      (better.length
        ? ` By the T-test ${quoted(better)} ${better.length > 1 ? "are" : "is"} better than "${wanted.name}".`
        : ""),
    details: [
      ...tested.map(({ model, tests: { N }, overall: { p, faults } }) => {
        const gain = gainOf(model)?.T.gain;
        const parts = [
          observedAgainstExpected(N.observed, N.expected),
          ...faults,
          ...(gain === undefined ? [] : [gainClause(gain, wanted)]),
        ];
        return `"${model.name}" (${formatP(p)}): ${parts.join("; ")}.`;
      }),
      ...omissions,
      ...(tested.some(({ model, forecast }) => model.definition.lambda && !forecast.isGrid)
        ? ["A simulated model forecasts the whole period from its start. To update it as events come, use --step."]
        : []),
      ...tested.flatMap((own) =>
        unexpectedCaveats(unexpectedLines(own, study), own.forecast.isGrid).map(
          (line) => `"${own.model.name}": ${line}`,
        ),
      ),
      ...new Set(
        tested.flatMap((own) => [
          ...methodNotes(own.forecast, own, options, own.overall.tests),
          ...modelCaveats(own.model),
        ]),
      ),
    ],
    views: () => [...intervalViews(tested), ...(gains.length ? [gainsView(gains, wanted)] : [])],
  };
}
