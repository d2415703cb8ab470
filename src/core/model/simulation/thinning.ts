// Simulation by thinning (Lewis and Shedler 1979, Naval Research Logistics Quarterly 26, 403).
import { clipToBox } from "../../geometry/clip";
import { ON_LINE, thicknessOf } from "../../geometry/spaces";
import type { Period, Points } from "../../geometry/types";
import { indicesWhere, pick } from "../../numerics/arrays";
import { refuse } from "../../problem";
import { pickPoints } from "../../study/events";
import type { Node } from "../graph/node";
import { refuseNegative, refuseUndefined } from "../intensity/faults";
import { type Block, type Range, block, movingAxes } from "../sums/block";
import { FormulaBounds } from "../sums/bounds";
import { searchLeast } from "../sums/extremes";
import { type Sources, sceneOf } from "../sums/scene";
import { valuesAt } from "../sums/sums";
import type { Program } from "../terms/program";
import { DominatingRate, type DominationPlan } from "./dominating-rate";
import { asEvents } from "./population";
import { MAX_SIMULATED, type Run, isInside, refuseTooMany } from "./run";

export type Candidates = Points & { readonly levels: Float64Array };

/** Returns a function that dominates a rate over the region and any period. */
export function dominatingRates(run: Run, rate: Node, effort: Pick<DominationPlan, "spare" | "maxSplits">) {
  const { region } = run.window;
  const bounds = new FormulaBounds(run, rate);
  // In a volume, the candidates are those of whole columns.
  const thickness = thicknessOf(region);
  return (period: Period, sources: Sources) =>
    new DominatingRate(block(region.bounds, period), {
      ...effort,
      axes: movingAxes(rate),
      bounds(part: Block): Range {
        const [low, high] = region.isBox || clipToBox(region.shape, part).length ? bounds.over(part, sources) : [0, 0];
        return [low * thickness, high * thickness];
      },
    });
}

/** Those inside the region. */
export function drawCandidates(run: Run, dominating: DominatingRate, count: number): Candidates {
  const { hasTime, hasSpace, region } = run.window;
  const drawn = dominating.draw(count, run.random);
  if (!hasTime) drawn.t.fill(0.5);
  if (!hasSpace) [drawn.x, drawn.y].forEach((column) => column.fill(0.5));
  if (region.space === "line") drawn.y.fill(ON_LINE);
  const inside = indicesWhere(count, (i) => isInside(region, drawn.x[i], drawn.y[i]));
  const { slab } = region;
  const levels = pick(drawn.levels, inside).map((level) => level / thicknessOf(region));
  return {
    ...pickPoints(drawn, inside),
    levels,
    ...(slab && { z: levels.map(() => run.random.between(slab.low, slab.high)) }),
  };
}

/** Refuses unless the value at a point is a rate. */
export function requireRate(run: Run, program: Program, value: number, points: Points, index: number): void {
  if (value >= 0) return;
  const point = pickPoints(points, [index]);
  if (value < 0) refuseNegative(program, run.window, value, point);
  const events = asEvents(run.population.range(0), run.window);
  refuseUndefined(program, sceneOf(events, run), events, point);
}

const CANDIDATES_AT_ONCE = 200_000;

// A model is simulated hundreds of times with the same values.
const backgroundRates = new WeakMap<Float64Array, { start: number; dominating: DominatingRate }>();

/** Lewis and Shedler's thinning, of the terms that are free of the history. */
export function addBackground(run: Run, program: Program): void {
  const { window, population, random, values } = run;
  const { sources } = sceneOf(population.range(0, 0), run);
  const known = backgroundRates.get(values);
  if (known?.start !== window.start) {
    // No candidate falls where the rate is below 0 throughout, so thinning alone would not notice.
    const { bound, value, point } = searchLeast(run, sources, program.background, 1, 0);
    if (bound < 0) requireRate(run, program, value, point, 0);
  }
  const dominating =
    known?.start === window.start
      ? known.dominating
      : dominatingRates(run, program.background, { spare: 50, maxSplits: 3000 })(window, sources);
  backgroundRates.set(values, { start: window.start, dominating });
  if (dominating.mass === Infinity) {
    const message = "The rate has no upper bound in the window, so it cannot be simulated. Cap it with min(…).";
    refuse("rate-not-finite", message, { span: run.span });
  }
  const cap = run.cap(dominating.mass);
  const tooMany = () => refuseTooMany(run, cap, "the background alone makes more. Check the units of its rate");
  if (dominating.mass > 20 * MAX_SIMULATED) tooMany();
  const inherited = population.count;
  for (let left = random.poisson(dominating.mass); left > 0; left -= CANDIDATES_AT_ONCE) {
    const points = drawCandidates(run, dominating, Math.min(left, CANDIDATES_AT_ONCE));
    valuesAt({ setting: { ...run, coarse: true }, sources, points }, program.background).forEach((rate, i) => {
      requireRate(run, program, rate, points, i);
      if (rate > points.levels[i]) population.add(points.t[i], points.x[i], points.y[i], points.z?.[i]);
    });
    if (population.count - inherited > cap) tooMany();
  }
}
