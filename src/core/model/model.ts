import { type Host, teamCached } from "../host";
import type { CheckedModel, FieldCall } from "../language/checked";
import { partsOf } from "../language/formulas";
import { allTypesOf, ofChosenType } from "../study/event-types";
import { trainingOf } from "../study/periods";
import type { Events, Study } from "../study/types";
import { Extensions } from "./extensions/extensions";
import { isAtMaximum } from "./fitting/at-maximum";
import { countParameters } from "./fitting/effective-parameters";
import { ancestryOf } from "./intensity/ancestry";
import { CompiledModel, declaredValues } from "./intensity/compiled-model";
import { decluster } from "./intensity/declustering";
import type { FormulaIntensity } from "./intensity/formula-intensity";
import { simulateModel } from "./simulation/simulate";
import type { Program } from "./terms/program";
import type { Model } from "./types";

export interface StudyModel extends Model {
  intensity(events?: Events, options?: { readonly coarse?: boolean }): FormulaIntensity;
}

const readsTargets = ({ name, options }: FieldCall) =>
  name === "misd" || (name === "smooth" && options.events !== "before");

function learnsFromTargets({ lambda }: CheckedModel): boolean {
  return lambda !== undefined && partsOf(lambda).some((part) => part.kind === "field" && readsTargets(part.call));
}

/** Costs nothing until the model is used. */
export function createModel(study: Study, definition: CheckedModel, host: Host): StudyModel {
  const values = declaredValues(definition);
  const [whole, { window }] = [allTypesOf(study), study];
  const compiled = teamCached(host.team, () => new CompiledModel(whole, definition, host));
  const field = teamCached(host.team, () => decluster(compiled(), values).field);
  const observed = teamCached(host.team, () => compiled().intensity(values, field(), { window, events: study.events }));
  const intensity = (events = study.events, { coarse = false } = {}) =>
    events === study.events ? observed() : compiled().intensity(values, field(), { window, events, coarse });
  const programs = new Map<string, Program>();
  return {
    name: definition.name,
    definition,
    values,
    learnsFromTargets: !study.training && learnsFromTargets(definition),
    isOutOfSample: study.training !== undefined,
    isFitted: teamCached(host.team, () =>
      isAtMaximum(definition, createModel(trainingOf(whole), definition, { ...host, warn: () => undefined }).intensity),
    ),
    intensity,
    simulate(random, options = {}) {
      const formula = definition.lambda ? { program: compiled().program, field: field() } : { field: study.field };
      return ofChosenType(
        simulateModel({ definition, values, study: whole, host, ...formula }, random, options),
        window,
      );
    },
    approximateExpected: () => observed().approximateExpected(),
    ancestry: () => ancestryOf(observed(), definition),
    extensions: (events) =>
      new Extensions({ compiled: compiled(), values, field: field(), programs }, intensity(events)),
    histograms: () => compiled().histograms,
    parameterCount() {
      const ofAll = whole === study ? observed() : compiled().intensity(values, field());
      return countParameters(compiled(), values, field(), ofAll);
    },
  };
}
