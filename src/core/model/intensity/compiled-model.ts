import type { Window } from "../../geometry/types";
import type { Host } from "../../host";
import type { CheckedModel, Formula } from "../../language/checked";
import { refuse, warning } from "../../problem";
import { trainingOf } from "../../study/periods";
import type { Events, Study } from "../../study/types";
import { expandMisd } from "../misd/expand";
import type { Histograms } from "../misd/histograms";
import type { FieldLookup } from "../sums/field";
import type { Program } from "../terms/program";
import { programFor } from "../terms/typed-program";
import type { Carried } from "./formula-intensity";
import { ModelFields } from "./model-fields";
import { intensityOf } from "./typed-intensity";

/** All of a model with a `lambda` that does not depend on its parameters' values. */
export class CompiledModel {
  /** With each `misd()` written out. */
  readonly lambda: Formula;
  readonly histograms: readonly Histograms[];
  readonly program: Program;
  readonly fields: ModelFields;

  constructor(
    readonly study: Study,
    readonly definition: CheckedModel,
    readonly host: Host,
  ) {
    const { name, nameSpan, parameters } = definition;
    if (!definition.lambda) {
      const message = `Model "${name}" is a process, which has no usable intensity.`;
      refuse("no-intensity", `${message} Simulate it, or use it as the null of summary.`, { span: nameSpan });
    }
    if (study.window.types && definition.lambda.kind === "field" && definition.lambda.call.name === "misd") {
      const message = "MISD does not tell types apart, so it needs a window without the `types` line.";
      refuse("not-valid-for-model", message, { span: study.checked.window?.types?.span });
    }
    const training = trainingOf(study);
    ({ lambda: this.lambda, histograms: this.histograms } = expandMisd(definition.lambda, training, host));
    this.program = programFor(
      this.lambda,
      parameters.map((parameter) => parameter.name),
      study.window,
    );
    this.fields = new ModelFields(training, this.program.fields, host.team);
    if (training !== study) this.warnOfFading();
  }

  /** For a model that is used after the last event that it learnt from. */
  warnOfFading(): void {
    const call = this.program.fields.find(({ name, options }) => name === "smooth" && options.time_bandwidth);
    if (!call) return;
    const message = "This smooth() over time fades to 0 after the events that it learns from, so it cannot predict.";
    this.host.warn(warning("bad-smooth", `${message} Leave out time_bandwidth.`, { span: call.span }));
  }

  intensity(
    values: Float64Array,
    field: FieldLookup,
    {
      window = this.study.window,
      events = this.study.events,
      host = this.host,
      ...carried
    }: Carried & { window?: Window; events?: Events; host?: Host; coarse?: boolean } = {},
  ) {
    return intensityOf(this.program, { window, events, values, field, host, ...carried });
  }
}

export function declaredValues({ parameters }: CheckedModel): Float64Array {
  return Float64Array.from(parameters, ({ value }) => value);
}
