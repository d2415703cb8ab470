// Sums in time alone at linear cost: the recursion for an exponential kernel (Ozaki 1979, Annals of the Institute of
// Statistical Mathematics 31, 145), and a power law as a sum of exponentials (Ogata, Matsu'ura and Katsura 1993,
// Geophysical Research Letters 20, 2143).
import { dot, indicesWhere, pick } from "../../../numerics/arrays";
import { Chebyshev, chebyshevBasis } from "../../../numerics/chebyshev";
import { decay } from "../../../numerics/decay";
import { sum } from "../../../numerics/statistics";
import { sortByTime } from "../../../study/events";
import { Needs, isFixed, needsOnly } from "../../graph/node";
import { oncePer } from "../../graph/traverse";
import type { ClosedLag } from "../../terms/closed-forms";
import type { TriggeredTerm } from "../../terms/terms";
import { type Scene, fixedValue, reachOf } from "../scene";
import type { Derivative, FastSum } from "./fast-sum";

/** A kernel as Σ size · exp(−rate · dt). */
interface Exponentials {
  readonly rates: readonly number[];
  /** The sizes that give the kernel, and then those of further series. */
  readonly sizes: readonly (readonly number[])[];
  /** A derivative of the kernel, as multiples of those series. */
  mix(derivative: Derivative): number[];
}

const STEEPEST_POWER = 60;
/** Slower exponentials than this, over the longest lag, are taken for a constant. */
const SLOWEST = 1e-11;
const SHARES = 3;
/** Up to this rate times the longest lag, an exponential is a polynomial of its rate to 1e-12. */
const GENTLE = 2;
const GENTLE_RATES = new Chebyshev(12);

/** Interpolates the many slow exponentials between a few. */
function withFewSlowRates(rates: readonly number[], sizes: readonly (readonly number[])[], longest: number) {
  const { order, nodes, transform } = GENTLE_RATES;
  const top = GENTLE / longest;
  const slow = rates.filter((rate) => rate <= top);
  const basis = new Float64Array(order);
  const shares = slow.map((rate) => {
    chebyshevBasis((2 * rate) / top - 1, basis);
    return nodes.map((_, node) => basis.reduce((share, value, k) => share + value * transform[k * order + node], 0));
  });
  return {
    rates: [...nodes.map((z) => (top * (1 + z)) / 2), ...rates.slice(slow.length)],
    sizes: sizes.map((series) => [
      ...nodes.map((_, node) => shares.reduce((size, own, k) => size + own[node] * series[k], 0)),
      ...series.slice(slow.length),
    ]),
  };
}

/** (L + s · dt)^−p is a Laplace transform, for which the trapezoid rule in the logarithm of the rate is good to 1e-11. */
function powerLaw(
  scene: Scene,
  { level, slope, exponent }: Required<ClosedLag>,
  longest: number,
): Exponentials | undefined {
  const [L, s, p] = [fixedValue(scene, level), fixedValue(scene, slope), -fixedValue(scene, exponent)];
  const c = L / s;
  if (!(L > 0 && s > 0 && p > 0 && p < STEEPEST_POWER && c > 1e-30 * longest && L ** -p < 1e250)) return undefined;
  const step = (2 * Math.PI) / (19 + 2 * p);
  const [lowest, highest] = [Math.log(SLOWEST / (longest + c)), Math.log((32 + 3 * p) / c)];
  const logs = Array.from({ length: Math.ceil((highest - lowest) / step) + 1 }, (_, k) => lowest + k * step);
  const rates = logs.map(Math.exp);
  const heights = logs.map((u, k) => Math.exp(p * (u - highest) - rates[k] * c));
  // The first stands for itself and all that are slower.
  const tail = -1 / Math.expm1(-p * step);
  [heights[0], logs[0], rates[0]] = [heights[0] * tail, lowest - step * (tail - 1), 0];
  const meanLog = dot(heights, logs) / sum(heights);
  const sizes = heights.map((height) => (L ** -p * height) / sum(heights));
  const series = [
    sizes,
    sizes.map((size, k) => -size * rates[k]),
    sizes.map((size, k) => size * (logs[k] - meanLog - Math.log(L))),
  ];
  return {
    ...withFewSlowRates(rates, series, longest),
    mix(derivative) {
      const [dL, ds, de] = [level, slope, exponent].map((node) => fixedValue(scene, derivative(node)));
      return [(-p * ds) / s, (dL - c * ds) / s, -de];
    },
  };
}

/** Its second series, dt times the kernel, is made by the recursion itself. */
function exponential(scene: Scene, { level, slope }: Pick<ClosedLag, "level" | "slope">): Exponentials {
  return {
    rates: [-fixedValue(scene, slope)],
    sizes: [[Math.exp(fixedValue(scene, level))]],
    mix: (derivative) => [level, slope].map((node) => fixedValue(scene, derivative(node))),
  };
}

/** exp(−z), and sooner for the many rates that are far too slow for a gap. */
const decayBy = (z: number) =>
  Math.abs(z) < 0.03
    ? 1 - z * (1 - z * (1 / 2 - z * (1 / 6 - z * (1 / 24 - z * (1 / 120 - z * (1 / 720 - z / 5040))))))
    : z > 700
      ? 0
      : decay(z);

/** One of the sums: multiples of the kernel's series, and the further column of weights that it adds, if above 0. */
interface Output {
  readonly mix: readonly number[];
  readonly column: number;
  /** In the points' own order. */
  readonly values: Float64Array;
}

/** For one exponential, whose second series is dt times the kernel. */
function recurseOne(
  { rates: [rate], sizes: [[size]] }: Exponentials,
  since: Float64Array,
  columns: readonly Float64Array[],
  { order, times }: InOrder,
  outputs: readonly Output[],
): void {
  const [ofKernel, ofLagged] = [0, 1].map((k) => Float64Array.from(outputs, ({ mix }) => mix[k] ?? 0));
  const states = new Float64Array(columns.length);
  let lagged = 0;
  let now = since[0];
  let [lastGap, factor] = [0, 1];
  for (let rank = 0, next = 0; rank < times.length; rank++) {
    for (; next < since.length && since[next] < times[rank]; next++) {
      const gap = since[next] - now;
      // The last point was usually this very event.
      if (gap !== lastGap) factor = decayBy(rate * (lastGap = gap));
      lagged = (lagged + gap * states[0]) * factor;
      for (let k = 0; k < states.length; k++) states[k] = states[k] * factor + columns[k][next];
      now = since[next];
    }
    if (next === 0) continue;
    factor = decayBy(rate * (lastGap = times[rank] - now));
    for (let k = 0; k < outputs.length; k++) {
      const { column, values } = outputs[k];
      const byLag = ofLagged[k] && ofLagged[k] * (lagged + lastGap * states[0]);
      values[order[rank]] = size * factor * (ofKernel[k] * states[0] + byLag + (column > 0 ? states[column] : 0));
    }
  }
}

/** For each ascending time, a row: three series for the first column of weights, then the kernel for each other column. */
function recurse(
  { rates, sizes }: Exponentials,
  first: number,
  last: number,
  since: Float64Array,
  columns: readonly Float64Array[],
  times: Float64Array,
  rows: Float64Array,
): void {
  const count = last - first;
  const rate = Float64Array.from(rates.slice(first, last));
  const [plain, second, third] = [0, 1, 2].map((k) => Float64Array.from(sizes[k].slice(first, last)));
  const [states, decays] = [columns.length * count, count].map((size) => new Float64Array(size));
  /** The weights of the events that came at `now`, which the states take in as time moves on. */
  const arrived = new Float64Array(columns.length);
  const width = columns.length + 2;
  let now = Math.min(since[0], times[0]);
  for (let row = 0, next = 0; row < times.length;) {
    const isSource = next < since.length && since[next] < times[row];
    const gap = (isSource ? since[next] : times[row]) - now;
    if (gap > 0) {
      now = isSource ? since[next] : times[row];
      for (let k = 0; k < count; k++) decays[k] = decayBy(rate[k] * gap);
      for (let column = 0, at = 0; column < arrived.length; column++) {
        const weight = arrived[column];
        for (let k = 0; k < count; k++, at++) states[at] = (states[at] + weight) * decays[k];
        arrived[column] = 0;
      }
    }
    if (isSource) {
      for (let column = 0; column < arrived.length; column++) arrived[column] += columns[column][next];
      next++;
      continue;
    }
    let a = 0;
    let b = 0;
    let c = 0;
    for (let k = 0; k < count; k++) {
      a += plain[k] * states[k];
      b += second[k] * states[k];
      c += third[k] * states[k];
    }
    rows[row * width] = a;
    rows[row * width + 1] = b;
    rows[row * width + 2] = c;
    for (let column = 1; column < arrived.length; column++) {
      let value = 0;
      for (let k = 0; k < count; k++) value += plain[k] * states[column * count + k];
      rows[row * width + 2 + column] = value;
    }
    row++;
  }
}

/** Adds an output's share of the recursion's rows. */
function addMixed(rows: Float64Array, order: Uint32Array, { mix: [a, b = 0, c = 0], column, values }: Output): void {
  const width = rows.length / order.length;
  for (let rank = 0, at = 0; rank < order.length; rank++, at += width) {
    const own = column > 0 ? rows[at + 2 + column] : 0;
    values[order[rank]] += own + a * rows[at] + (b === 0 ? 0 : b * rows[at + 1]) + c * rows[at + 2];
  }
}

interface InOrder {
  readonly order: Uint32Array;
  readonly times: Float64Array;
}

/** A fit asks at the same times in every step. */
const inOrder = oncePer((t: Float64Array): InOrder => {
  const order = sortByTime(
    indicesWhere(t.length, () => true),
    t,
  );
  return { order, times: pick(t, order) };
});

/** Gives nothing unless the term is one exponential or power law of the lag, the same for every source. */
export function sumByExponentials(
  scene: Scene,
  term: TriggeredTerm,
  derivatives: readonly Derivative[],
): FastSum | undefined {
  const { scale, weight, lag, spread } = term;
  const { graph } = scale;
  const closed = lag.density === graph.one ? { level: graph.zero, slope: graph.zero, exponent: undefined } : lag.closed;
  if (!closed || !isFixed(scale) || spread.density !== graph.one || !needsOnly(lag.density, Needs.parameter | Needs.dt))
    return undefined;
  const kernel = lag.closed?.exponent
    ? powerLaw(scene, { ...lag.closed, exponent: lag.closed.exponent }, reachOf(scene).lag)
    : exponential(scene, closed);
  if (!kernel) return undefined;
  const strength = graph.make("multiply", scale, weight);
  const changed = derivatives.map((derivative) => derivative(strength));
  const nodes = [strength, ...new Set(changed.filter((node) => node !== graph.zero))];
  const columns = nodes.map((node) => scene.sources.column(node));
  return (points) => {
    const sorted = inOrder(points.t);
    const outputs = [
      { mix: [1], column: 0 },
      ...derivatives.map((derivative, k) => ({ mix: kernel.mix(derivative), column: nodes.indexOf(changed[k], 1) })),
    ].map((output) => ({ ...output, values: new Float64Array(points.t.length) }));
    if (kernel.rates.length === 1) recurseOne(kernel, scene.events.t, columns, sorted, outputs);
    else {
      const size = points.t.length * (columns.length + 2);
      const parts = scene.host.team.rows("Summing over events", SHARES, size, (share, rows) => {
        const [first, last] = [share, share + 1].map((k) => Math.round((k * kernel.rates.length) / SHARES));
        recurse(kernel, first, last, scene.events.t, columns, sorted.times, rows);
      });
      for (let from = 0; from < parts.length; from += size) {
        for (const output of outputs) addMixed(parts.subarray(from, from + size), sorted.order, output);
      }
    }
    return outputs.map(({ values }) => values);
  };
}
