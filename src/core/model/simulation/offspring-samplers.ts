import type { Window } from "../../geometry/types";
import { uniformPoints } from "../../geometry/sample";
import { circleAround, pointOnCircle } from "../../geometry/sphere";
import { indicesWhere } from "../../numerics/arrays";
import { invert } from "../../numerics/inversion";
import type { Random } from "../../numerics/random";
import { pickPoints } from "../../study/events";
import { Needs, type Node, PER_SOURCE, needsAny, needsOnly } from "../graph/node";
import { readsArc } from "../graph/spaces";
import { ofSource } from "../integrals/integrand/held";
import { TriggeredIntegrals } from "../integrals/triggered";
import { type Block, type Range, block, offsetBlock } from "../sums/block";
import { FormulaBounds, SummandBounds } from "../sums/bounds";
import { pairSumOf } from "../sums/pair-sum";
import { type Reach, type Scene, extentOf, fixedValue, heldColumns, pointEvaluator } from "../sums/scene";
import { valuesAt } from "../sums/sums";
import { type TriggeredTerm, isFlat, isRadial, productOf } from "../terms/terms";
import { DominatingRate } from "./dominating-rate";
import type { Population } from "./population";
import { isInside } from "./run";

type OffspringSink = { readonly random: Random; readonly population: Pick<Population, "add"> };

/** How many offspring a source may have, before some fall outside or are thinned, and a way to make that many. */
export type OffspringSampler = (source: number) => { mean: number; draw(count: number, into: OffspringSink): void };

/** Draws the lag and the distance by inverting their integrals. `keeps` thins a source's offspring by their times. */
function inversionSampler(scene: Scene, term: TriggeredTerm, reach: Reach) {
  const { window } = scene;
  const { lag, spread, weights } = new TriggeredIntegrals(scene, term, reach);
  const { t, x, y } = scene.events;
  const scale = fixedValue(scene, term.scale);
  const one = new Float64Array(1);
  const flat = isFlat(term.spread);
  return (source: number, keeps?: (t: number, random: Random) => boolean): ReturnType<OffspringSampler> => {
    const held = ofSource(source);
    const elapsed = (dt: number) => ((one[0] = dt), lag.cumulative(held, one, 1), one[0]);
    const within = (radius: number) => spread.profile.massWithin?.(held, radius) ?? NaN;
    const { start, end } = spread.lagsIn(held, window);
    const [before, after] = [elapsed(start), elapsed(end)];
    const mass = flat ? window.region.area : within(reach.distance);
    const place = (random: Random) => {
      if (flat) {
        const point = uniformPoints(window, 1, random);
        return [point.x[0], point.y[0]];
      }
      const radius = invert(within, mass * random.uniform(), 0, reach.distance, 1e-14 * extentOf(scene));
      const angle = 2 * Math.PI * random.uniform();
      if (window.region.space === "sphere") return pointOnCircle(circleAround(x[source], y[source], radius), angle);
      return [x[source] + radius * Math.cos(angle), y[source] + radius * Math.sin(angle)];
    };
    return {
      mean: weights[source] && scale * weights[source] * (after - before) * mass,
      draw(count, { random, population }) {
        for (let child = 0; child < count; child++) {
          const [childX, childY] = place(random);
          if (!isInside(window.region, childX, childY)) continue;
          const time = t[source] + invert(elapsed, random.between(before, after), start, end, 1e-16 * reach.lag);
          if (keeps?.(time, random) ?? true) population.add(time, childX, childY);
        }
      },
    };
  };
}

/** With more candidates than this for one source, the level's bound is too loose to be worth thinning by. */
const MOST_CANDIDATES = 1000;

/** For a function of t times a kernel, whose product is slow to invert: draws from the kernel, and thins by the level. */
function modulatedSampler(scene: Scene, term: TriggeredTerm, reach: Reach): OffspringSampler {
  if (!term.lag.modulated) return inversionSampler(scene, term, reach);
  const { level, kernel } = term.lag.modulated;
  const { window, sources, events } = scene;
  const fromKernel = inversionSampler(scene, { ...term, lag: kernel }, reach);
  const bounds = new FormulaBounds(scene, level);
  const points = { t: new Float64Array(1), x: new Float64Array(1), y: new Float64Array(1) };
  const levelAt = (t: number) =>
    valuesAt({ setting: scene, sources, points: { ...points, t: Float64Array.of(t) } }, level)[0];
  let fromProduct: OffspringSampler | undefined;
  return (source) => {
    const period = { start: Math.max(window.start, events.t[source]), end: window.end };
    const [least, most] = bounds.over(block(window.region.bounds, period), sources);
    const { mean, draw } = fromKernel(source, (t, random) => most * random.uniform() < levelAt(t));
    if (least >= 0 && most * mean <= MOST_CANDIDATES) return { mean: most * mean, draw };
    return (fromProduct ??= inversionSampler(scene, term, reach))(source);
  };
}

const MAX_KNOWN_RATES = 2000;
/** Offspring sooner than this share of the longest lag are left out, which keeps a kernel like 1/dt bounded. */
const SHORTEST_LAG = 1e-13;

// A model is simulated hundreds of times with the same values, and most sources have the same kernel.
const knownRates = new WeakMap<Float64Array, Map<string, DominatingRate>>();

/** Those of a block along which offspring move. */
const axesOf = ({ hasSpace, region }: Window) => (!hasSpace ? [0] : region.space === "line" ? [0, 1] : [0, 1, 2]);

/** Returns a function from a source to a rate that dominates its kernel, in offsets from it. */
function dominatingKernels(scene: Scene, kernel: Node, reach: Reach): (source: number) => DominatingRate {
  const { window, values } = scene;
  const boundsOf = new SummandBounds(scene, kernel).among(scene.sources);
  const { t, x, y } = scene.events;
  const constants = heldColumns(scene.sources, kernel);
  const movable = !needsAny(kernel, Needs.place | Needs.step | Needs.t) && !readsArc(kernel);
  const known = knownRates.get(values) ?? new Map<string, DominatingRate>();
  knownRates.set(values, known);
  const axes = axesOf(window);
  const [side, up] = [1, 2].map((axis) => (axes.includes(axis) ? reach.distance : 0.5));
  const anywhere = block({ x0: -side, x1: side, y0: -up, y1: up }, { start: 0, end: reach.lag });
  return (source) => {
    const key = [kernel.id, reach.lag, side, ...constants.map((column) => column[source])].join();
    const bounds = (part: Block): Range => {
      const ranges = boundsOf(source, part);
      return [ranges.low(), ranges.high()];
    };
    const whole = movable
      ? anywhere
      : offsetBlock(block(window.region.bounds, window), t[source], x[source], y[source], true);
    const lags = { start: Math.max(whole.start, SHORTEST_LAG * reach.lag), end: whole.end };
    const spare = movable && !constants.length ? 2 : 500;
    const plan = { bounds, axes, spare, maxSplits: 2000, graded: true };
    const dominating = known.get(key) ?? new DominatingRate(block(whole, lags), plan);
    if (movable && known.size < MAX_KNOWN_RATES) known.set(key, dominating);
    return dominating;
  };
}

/** Thins candidates from a rate that dominates the kernel. */
function thinningSampler(scene: Scene, term: TriggeredTerm, reach: Reach): OffspringSampler {
  const { window, sources, events } = scene;
  const dominatingOf = dominatingKernels(
    scene,
    term.scale.graph.make("gate", term.lag.density, term.spread.density),
    reach,
  );
  const [, mostScale] = new FormulaBounds(scene, term.scale).over(block(window.region.bounds, window), sources);
  const weights = sources.column(term.weight);
  const pairSum = pairSumOf(productOf(term));
  const rate = new Float64Array(1);
  const moving = axesOf(window).length;
  return (source) => {
    const strength = mostScale * weights[source];
    if (strength === 0) return { mean: 0, draw: () => {} };
    const dominating = dominatingOf(source);
    const draw = (count: number, { random, population }: OffspringSink) => {
      const drawn = dominating.draw(count, random);
      const [t, x, y] = (["t", "x", "y"] as const).map((axis, k) =>
        drawn[axis].map((offset) => events[axis][source] + (k < moving ? offset : 0)),
      );
      const inside = indicesWhere(
        count,
        (i) => t[i] >= window.start && t[i] <= window.end && isInside(window.region, x[i], y[i]),
      );
      const inputs = pairSum.pointNodes.map(pointEvaluator(scene, pickPoints({ t, x, y }, inside)));
      inside.forEach((i, row) => {
        pairSum.add(sources, source, source + 1, inputs, row, rate.fill(0));
        if (rate[0] > strength * drawn.levels[i]) population.add(t[i], x[i], y[i]);
      });
    };
    return { mean: strength * dominating.mass, draw };
  };
}

export function offspringSampler(scene: Scene, term: TriggeredTerm, reach: Reach): OffspringSampler {
  const { spread } = term;
  const isOfArc = readsArc(spread.density) && needsOnly(spread.density, PER_SOURCE | Needs.direction);
  const plain = isFlat(spread) ? spread.density.op === "number" : isRadial(spread) || isOfArc;
  const separable = plain && !needsAny(productOf(term), Needs.step);
  return (separable ? modulatedSampler : thinningSampler)(scene, term, reach);
}
