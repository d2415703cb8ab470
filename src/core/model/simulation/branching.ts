import { uniformPoints } from "../../geometry/sample";
import { mean } from "../../numerics/statistics";
import { offsetBlock, block } from "../formula/block";
import { SummandBounds } from "../formula/bounds";
import { refuseUndefined } from "../formula/faults";
import { freeOffspring } from "../formula/offspring";
import { pairSumOf } from "../formula/pair-sum";
import type { Program } from "../formula/program";
import { type Scene, extentOf, fixedValue, pointEvaluator, sceneOf } from "../formula/scene";
import { type TriggeredTerm, isFlat, isRadial, productOf } from "../formula/terms";
import { Needs, needsAny } from "../graph/node";
import { TriggeredIntegrals, reachOf } from "../integrals/triggered";
import { Cover } from "./cover";
import { asEvents } from "./population";
import { type Run, isInside, refuseTooMany } from "./run";

/** How many offspring a source may have, before some fall outside or are thinned, and a way to make that many. */
type Breeder = (source: number) => { mean: number; breed(count: number): void };

/** Solves cumulative(v) = target between two lags or distances, to ten digits at any scale above `finest`. */
function invert(cumulative: (v: number) => number, target: number, low: number, high: number, finest: number): number {
  while (high - low > 1e-10 * (high + finest)) {
    const middle = Math.sqrt((low + finest) * (high + finest)) - finest;
    if (cumulative(middle) < target) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** Draws the lag and the distance by inverting their integrals. */
function separableBreeder(run: Run, scene: Scene, term: TriggeredTerm, reach: ReturnType<typeof reachOf>): Breeder {
  const { window, random, population } = run;
  const { focus, lag, spread, weights } = new TriggeredIntegrals(scene, term, reach);
  const { t, x, y } = scene.events;
  const scale = fixedValue(scene, term.scale);
  const one = new Float64Array(1);
  const elapsed = (dt: number) => ((one[0] = dt), lag.cumulative(one, 1), one[0]);
  const within = (radius: number) => spread.profile.massWithin?.(radius) ?? NaN;
  const flat = isFlat(term.spread);
  return (source) => {
    focus.source = source;
    const { start, end } = spread.lagsIn(window);
    const [before, after] = [elapsed(start), elapsed(end)];
    const mass = flat ? window.region.area : within(reach.distance);
    const place = () => {
      if (flat) {
        const point = uniformPoints(window, 1, random);
        return [point.x[0], point.y[0]];
      }
      const radius = invert(within, mass * random.uniform(), 0, reach.distance, 1e-14 * extentOf(scene));
      const angle = 2 * Math.PI * random.uniform();
      return [x[source] + radius * Math.cos(angle), y[source] + radius * Math.sin(angle)];
    };
    return {
      mean: weights[source] && scale * weights[source] * (after - before) * mass,
      breed(count) {
        for (let child = 0; child < count; child++) {
          const [childX, childY] = place();
          if (!isInside(window.region, childX, childY)) continue;
          population.add(
            t[source] + invert(elapsed, random.between(before, after), start, end, 1e-16 * reach.lag),
            childX,
            childY,
          );
        }
      },
    };
  };
}

/** Thins candidates from a cover of the kernel. */
function generalBreeder(run: Run, scene: Scene, term: TriggeredTerm): Breeder {
  const { window, random, population } = run;
  const summand = productOf(term);
  const boundsOf = new SummandBounds(run, summand).among(scene.sources);
  const pairSum = pairSumOf(summand);
  const { t, x, y } = scene.events;
  const plan = { axes: window.hasSpace ? [0, 1, 2] : [0], spare: 20, maxSplits: 400, graded: true };
  return (source) => {
    const offsets = offsetBlock(block(window.region.bounds, window), t[source], x[source], y[source], true);
    const bounds = (part: typeof offsets) => {
      const ranges = boundsOf(source, part);
      return [ranges.low(), ranges.high()] as const;
    };
    const cover = new Cover(offsets, { ...plan, bounds });
    return {
      mean: cover.mass,
      breed(count) {
        const drawn = cover.draw(count, random);
        const moved = (column: Float64Array, origin: number, spread: boolean) =>
          column.map((offset) => (spread ? origin + offset : origin));
        const points = {
          t: moved(drawn.t, t[source], true),
          x: moved(drawn.x, x[source], window.hasSpace),
          y: moved(drawn.y, y[source], window.hasSpace),
        };
        const inputs = pairSum.pointNodes.map(pointEvaluator(run, points));
        for (let i = 0; i < count; i++) {
          if (!isInside(window.region, points.x[i], points.y[i])) continue;
          const rate = new Float64Array(1);
          pairSum.add(scene.sources, source, source + 1, inputs, i, rate);
          if (rate[0] > drawn.levels[i]) population.add(points.t[i], points.x[i], points.y[i]);
        }
      },
    };
  };
}

function isSeparable(term: TriggeredTerm): boolean {
  const { spread } = term;
  const plain = isFlat(spread) ? spread.density.op === "number" : isRadial(spread);
  return plain && !needsAny(productOf(term), Needs.step);
}

const SAMPLE_FOR_RATIO = 500;

function refuseExplosion(run: Run, program: Program, cap: number): never {
  const { population } = run;
  const sample = sceneOf(population.range(Math.max(0, population.count - SAMPLE_FOR_RATIO)), run);
  const ratio = program.termsBeyondWindow.reduce(
    (sum, term) => sum + mean(freeOffspring(sample, term, { time: false, space: false })),
    0,
  );
  const cause = `the branching ratio is ${Number(ratio.toPrecision(3))} within the window's duration and area`;
  return refuseTooMany(run, cap, `${cause}, and cascades die out only below 1. Lower the productivity`);
}

/** Adds generation after generation of offspring to the population. Those that fall outside the region are lost. */
export function addOffspring(run: Run, program: Program): void {
  const { population, random } = run;
  const cap = run.cap(population.count);
  const reach = reachOf(sceneOf(population.range(0), run));
  for (let first = 0; first < population.count;) {
    run.host.progress("Simulating");
    const scene = sceneOf(population.range(first), run);
    first = population.count;
    for (const term of program.triggeredTerms) {
      const breeder = isSeparable(term) ? separableBreeder(run, scene, term, reach) : generalBreeder(run, scene, term);
      for (let source = 0; source < scene.sources.count; source++) {
        const { mean, breed } = breeder(source);
        if (!(mean < Infinity)) refuseUndefined(program, scene, asEvents(scene.events, run.window));
        if (mean > 100 * cap) refuseExplosion(run, program, cap);
        breed(random.poisson(Math.max(0, mean)));
        if (population.count > cap) refuseExplosion(run, program, cap);
      }
    }
  }
}
