export interface Estimate {
  readonly value: number;
  readonly error: number;
}

/** Nodes and weights on [−1, 1]. */
export interface Rule {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
}

export function gaussLegendre(order: number): Rule {
  const nodes: number[] = [];
  const weights: number[] = [];
  for (let i = 0; i < order; i++) {
    let x = -Math.cos((Math.PI * (i + 0.75)) / (order + 0.5));
    let slope = 1;
    for (let step = 0; step < 8; step++) {
      let [previous, legendre] = [1, x];
      for (let k = 2; k <= order; k++) {
        [previous, legendre] = [legendre, ((2 * k - 1) * x * legendre - (k - 1) * previous) / k];
      }
      slope = (order * (x * legendre - previous)) / (x * x - 1);
      x -= legendre / slope;
    }
    nodes.push(x);
    weights.push(2 / ((1 - x * x) * slope * slope));
  }
  return { nodes, weights };
}

/** A Kronrod rule; `inner` weighs the same nodes as the Gauss rule that it extends. */
export interface NestedRule extends Rule {
  readonly inner: readonly number[];
}

/** From the Gauss rule's order, and the nodes that extend it and all the weights, from −1 up to 0. */
function kronrod(order: number, extraNodes: number[], halfWeights: number[]): NestedRule {
  const gauss = gaussLegendre(order);
  const folded = (i: number) => Math.min(i, 2 * order - i);
  const indices = Array.from({ length: 2 * order + 1 }, (_, i) => i);
  return {
    nodes: indices.map((i) => (i % 2 ? gauss.nodes[i >> 1] : Math.sign(i - order) * extraNodes[folded(i) / 2])),
    weights: indices.map((i) => halfWeights[folded(i)]),
    inner: indices.map((i) => (i % 2 ? gauss.weights[i >> 1] : 0)),
  };
}

export const KRONROD_7 = kronrod(
  3,
  [0.9604912687080203, 0.43424374934680254],
  [0.10465622602646726, 0.26848808986833345, 0.40139741477596225, 0.45091653865847414],
);

export const KRONROD_15 = kronrod(
  7,
  [0.9914553711208126, 0.8648644233597691, 0.5860872354676911, 0.20778495500789848],
  [
    0.022935322010529224, 0.06309209262997856, 0.10479001032225019, 0.14065325971552592, 0.1690047266392679,
    0.19035057806478542, 0.20443294007529889, 0.20948214108472782,
  ],
);

/** Fills `values` at the first `count` nodes. A sampler that is itself an integral also fills `errors`. */
export type Sampler = (nodes: Float64Array, count: number, values: Float64Array, errors: Float64Array) => void;

export interface Accuracy {
  readonly rule: NestedRule;
  /** Relative to ∫|f|. */
  readonly relative: number;
  readonly absolute?: number;
  /** How many panels may be halved before the estimate is returned as it stands. */
  readonly maxSplits: number;
}

interface Panel {
  readonly from: number;
  readonly to: number;
  readonly value: number;
  readonly magnitude: number;
  readonly error: number;
  readonly inheritedError: number;
}

// Integrals nest, so each depth has its own buffers.
const buffers: Float64Array[][] = [];
let depth = 0;

function measure(sample: Sampler, { nodes, weights, inner }: NestedRule, from: number, to: number): Panel {
  const [at, values, errors] = (buffers[depth] ??= [0, 1, 2].map(() => new Float64Array(KRONROD_15.nodes.length)));
  const half = (to - from) / 2;
  for (let i = 0; i < nodes.length; i++) {
    at[i] = from + half * (1 + nodes[i]);
    errors[i] = 0;
  }
  depth++;
  try {
    sample(at, nodes.length, values, errors);
  } finally {
    depth--;
  }
  let [fine, coarse, magnitude, inherited, spread] = [0, 0, 0, 0, 0];
  for (let i = 0; i < nodes.length; i++) {
    fine += weights[i] * values[i];
    coarse += inner[i] * values[i];
    magnitude += weights[i] * Math.abs(values[i]);
    inherited += weights[i] * errors[i];
  }
  for (let i = 0; i < nodes.length; i++) spread += weights[i] * Math.abs(values[i] - fine / 2);
  // QUADPACK's scaling: once the two rules agree, the finer is far better than their difference.
  const ratio = spread > 0 ? Math.min(1, (200 * Math.abs(fine - coarse)) / spread) : 0;
  const error = half * spread * ratio * Math.sqrt(ratio);
  return { from, to, value: half * fine, magnitude: half * magnitude, error, inheritedError: half * inherited };
}

/** Adaptive quadrature from the first of the ascending `breaks` to the last; no panel straddles a break. */
export function integrate(sample: Sampler, breaks: readonly number[], accuracy: Accuracy): Estimate {
  const { rule, relative, absolute = 0 } = accuracy;
  const panels: Panel[] = [];
  for (let i = 1; i < breaks.length; i++) {
    if (breaks[i] > breaks[i - 1]) panels.push(measure(sample, rule, breaks[i - 1], breaks[i]));
  }
  for (let splitsLeft = accuracy.maxSplits; ;) {
    let [value, magnitude, error, inherited, worst] = [0, 0, 0, 0, 0];
    for (const panel of panels) {
      value += panel.value;
      magnitude += panel.magnitude;
      error += panel.error;
      inherited += panel.inheritedError;
      worst = Math.max(worst, panel.error);
    }
    const splitsBefore = splitsLeft;
    // Refining below the error of inner integrals would only chase their noise.
    if (error > Math.max(absolute, relative * magnitude, inherited)) {
      for (let i = panels.length - 1; i >= 0 && splitsLeft > 0; i--) {
        const { from, to, error } = panels[i];
        const middle = (from + to) / 2;
        if (error < worst / 4 || to - from < 1e-13 * Math.abs(middle)) continue;
        panels[i] = measure(sample, rule, from, middle);
        panels.push(measure(sample, rule, middle, to));
        splitsLeft--;
      }
    }
    if (splitsLeft === splitsBefore) return { value, error: error + inherited };
  }
}

/** `from`, the cuts that lie between, and `to`, ascending. */
export function breaksBetween(from: number, to: number, cuts: Iterable<number>): number[] {
  const breaks = [from, to];
  for (const cut of cuts) if (cut > from && cut < to) breaks.push(cut);
  return breaks.length > 2 ? breaks.sort((a, b) => a - b) : breaks;
}

/** A sampler of a function that is itself an integral. */
export function nested(inner: (at: number) => Estimate): Sampler {
  return (nodes, count, values, errors) => {
    for (let i = 0; i < count; i++) ({ value: values[i], error: errors[i] } = inner(nodes[i]));
  };
}

export function addEstimates(a: Estimate, b: Estimate): Estimate {
  return { value: a.value + b.value, error: a.error + b.error };
}

export const NOTHING: Estimate = { value: 0, error: 0 };

const GRADED_PANEL = 3;

/**
 * For a function of a lag or a distance, whose features may lie at any scale above `finest`: v = finest · sinh(u) gives
 * every scale the same attention.
 */
export function integrateGraded(
  sample: Sampler,
  breaks: readonly number[],
  finest: number,
  accuracy: Accuracy,
): Estimate {
  const graded = breaks.map((v) => Math.asinh(v / finest));
  const [from, to] = [graded[0], graded[graded.length - 1]];
  for (let u = to - GRADED_PANEL; u > from; u -= GRADED_PANEL) graded.push(u);
  const substituted: Sampler = (nodes, count, values, errors) => {
    for (let i = 0; i < count; i++) nodes[i] = finest * Math.sinh(nodes[i]);
    sample(nodes, count, values, errors);
    for (let i = 0; i < count; i++) {
      const stretch = Math.sqrt(nodes[i] * nodes[i] + finest * finest);
      values[i] *= stretch;
      errors[i] *= stretch;
    }
  };
  return integrate(substituted, breaksBetween(from, to, graded), accuracy);
}
