import type { Points } from "../../geometry/types";
import type { Team } from "../../host";
import type { FieldCall } from "../../language/checked";
import { indicesWhere, pick } from "../../numerics/arrays";
import { markedEvents } from "../../study/events";
import type { Study } from "../../study/types";
import { reweigher } from "../smoothing/kernel-matrix";
import { KernelField } from "../smoothing/smooth-field";
import { createSmoother } from "../smoothing/smoother";
import { SphereField, placeSphereKernels } from "../smoothing/sphere-field";
import type { Field, FieldLookup } from "../sums/field";
import type { MarkedPoints } from "../sums/scene";

export const isDeclustered = ({ name, options }: FieldCall) => name === "smooth" && options.declustered === true;

const keyOf = ({ options }: FieldCall) => JSON.stringify(Object.entries(options).sort());

/** A `smooth()` before its events have weights. */
interface Unweighted {
  /** The events' indices in the history. */
  readonly sources: Uint32Array;
  plain(): Field;
  /** For many sets of weights, whose fields will all be asked for their values at the points. */
  reweigher(points: Points): (weights: Float64Array) => Field;
}

function unweighted(study: Study, call: FieldCall, team: Team): Unweighted {
  if (study.window.region.space === "sphere") {
    const kernels = placeSphereKernels(study, call, team);
    const weighted = (weights?: Float64Array) => new SphereField(kernels, weights);
    return { sources: kernels.sources, plain: weighted, reweigher: () => weighted };
  }
  const smoother = createSmoother(study, call, team);
  return {
    sources: smoother.kernels.sources,
    plain: () => new KernelField(smoother),
    reweigher: (points) => reweigher(smoother, points),
  };
}

/** The fields of one formula. Declustered ones depend on each event's probability of being background. */
export class ModelFields {
  /** The events that need such a probability; none without a declustered `smooth()`. */
  readonly weighted: MarkedPoints;
  /** Their indices in the history. */
  readonly indices: Uint32Array;
  private readonly fixed = new Map<string, Field>();
  private readonly declustered = new Map<string, (probabilities: Float64Array) => Field>();

  constructor(
    private readonly study: Study,
    calls: readonly FieldCall[],
    team: Team,
  ) {
    const smoothers = new Map<string, Unweighted>();
    for (const [key, call] of new Map(calls.filter(({ name }) => name === "smooth").map((c) => [keyOf(c), c]))) {
      const smoother = unweighted(study, call, team);
      if (isDeclustered(call)) smoothers.set(key, smoother);
      else this.fixed.set(key, smoother.plain());
    }

    const used = new Set([...smoothers.values()].flatMap(({ sources }) => [...sources]));
    const indices = (this.indices = indicesWhere(study.events.t.length, (event) => used.has(event)));
    this.weighted = markedEvents(study.events, indices);
    const places = new Uint32Array(study.events.t.length);
    indices.forEach((event, place) => (places[event] = place));
    for (const [key, smoother] of smoothers) {
      const reweigh = smoother.reweigher(this.weighted);
      const sources = smoother.sources.map((event) => places[event]);
      this.declustered.set(key, (probabilities) => reweigh(pick(probabilities, sources)));
    }
  }

  /** Given a probability for each of the `weighted` events. */
  lookup(probabilities: Float64Array): FieldLookup {
    const smooth = new Map(this.fixed);
    for (const [key, reweigh] of this.declustered) smooth.set(key, reweigh(probabilities));
    return (call) => (call.name === "smooth" ? smooth.get(keyOf(call)) : undefined) ?? this.study.field(call);
  }
}
