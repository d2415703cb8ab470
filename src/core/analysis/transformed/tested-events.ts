// Transformed residuals are Poisson only for exact times and places. Rounded ones are first spread over their steps,
// which is as good as exact where λ is flat within a step. Where it is not, the null is the model itself.
import type { Intensity } from "../../model/intensity/intensity";
import type { Model } from "../../model/types";
import { Random } from "../../numerics/random";
import { evenlySpaced, mean } from "../../numerics/statistics";
import { counted } from "../../phrases";
import { pickPoints, targetPoints } from "../../study/events";
import { spreadOverSteps, unjittered, withTargetsMoved } from "../../study/jitter";
import type { Rounding } from "../../study/rounding";
import type { Events, Study } from "../../study/types";
import { nullCatalog, repeatsCaveats, roundingPhrase } from "../envelopes/null-catalogs";
import type { Context } from "../framework/analysis";
import { orderedIntensity } from "../framework/ordered-intensity";

const SAMPLE = 1000;
/** The mean squared change of log λ at the events, from one spreading to another, that the tests start to notice. */
const NOTICED = 0.02;

function spread(events: Events, rounding: Rounding, { window }: Study, random: Random): Events {
  if (!rounding.time && !rounding.place) return events;
  return withTargetsMoved(events, window, (targets) => spreadOverSteps(targets, rounding, window, random));
}

/** Whether λ at the events depends on where in their steps they lay. It does not depend on the seed. */
export function roundingMatters(study: Study, model: Model): boolean {
  const { events, window } = study;
  const rounding = study.rounding();
  if (!rounding.time && !rounding.place) return false;
  const count = events.targets.length;
  const sample = evenlySpaced(0, count - 1, Math.min(count, SAMPLE)).map(Math.round);
  const [first, second] = [1, 2].map((draw) => {
    const drawn = spreadOverSteps(targetPoints(events), rounding, window, new Random("rounding", draw));
    const points = { ...drawn, t: drawn.t.map((t) => Math.max(window.start, Math.min(window.end, t))) };
    return model
      .intensity(
        withTargetsMoved(events, window, () => points),
        { coarse: true },
      )
      .at(pickPoints(points, sample));
  });
  return (
    mean(first.map((rate, i) => (rate === second[i] ? 0 : Math.min(1, Math.log(rate / second[i]) ** 2)))) > NOTICED
  );
}

export interface TestedEvents {
  /** Given the events as they are tested. */
  readonly intensity: Intensity;
  /** Whether the rounding keeps the residuals from being Poisson, even under the true model. */
  readonly needsModelNull: boolean;
  /** Given a simulation of the model that has been treated as the catalog was. */
  simulate(random: Random): Intensity;
  readonly details: readonly string[];
}

/** `method` names the diagnostic, for the refusal of a Gibbs model. */
export function testedEvents(context: Context, model: Model, method: string): TestedEvents {
  const { study } = context;
  orderedIntensity(model, method);
  const rounding = unjittered(study.rounding(), study.window);
  const events = spread(study.events, rounding, study, context.random("spreading"));
  const needsModelNull = roundingMatters(study, model);
  const phrase = roundingPhrase(rounding, study);
  const lost = study.events.targets.length - events.targets.length;
  const lossOf = lost ? ` That took ${counted(lost, "event")} past the window's end.` : "";
  return {
    intensity: model.intensity(events),
    needsModelNull,
    simulate: (random) => model.intensity(spread(nullCatalog(study, model, random), rounding, study, random)),
    details: [
      ...(phrase ? [`The catalog has rounded ${phrase}, so the events were spread over their steps.${lossOf}`] : []),
      ...(needsModelNull
        ? [
            "λ changes within a step of the rounding, so the tests compare with simulations of the model, rounded alike.",
          ]
        : []),
      ...repeatsCaveats(study),
    ],
  };
}
