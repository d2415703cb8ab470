import { boxShape, shapeArea } from "../../geometry/shape";
import { thicknessOf } from "../../geometry/spaces";
import { EARTH_RADIUS_KM, HALF_TURN } from "../../geometry/sphere";
import type { Region, Shape } from "../../geometry/types";
import { pick } from "../../numerics/arrays";
import { teamCached } from "../../host";
import { sum } from "../../numerics/statistics";
import { Needs, needsAny } from "../graph/node";
import { ColumnKernel } from "../integrals/columns/column-kernel";
import { estimateEach, exactly, guardedProducts } from "../integrals/integrand/estimates";
import { type Held, cachedBy, ofSource } from "../integrals/integrand/held";
import { offspringInWindow } from "../integrals/term-integrals";
import { TriggeredIntegrals } from "../integrals/triggered";
import { sortedIntoKinds } from "../sums/kinds";
import { type Scene, extentOf, fixedValue, heldColumns } from "../sums/scene";
import { atLevels, readsLevel } from "../terms/levels";
import type { Program } from "../terms/program";
import { type TriggeredTerm, isFlat, productOf } from "../terms/terms";

/** Multiples of the window's size, in a geometric row. */
const GROWTH = [1e3, 1e6, 1e9];

/** The limit of masses in ever larger ranges. Aitken's extrapolation is exact for a power-law tail. */
function limitOf(mass: (growth: number) => number): number {
  const [first, second, third] = GROWTH.map(mass);
  if (!(Math.abs(third - second) > 1e-9 * Math.abs(third))) return third;
  const ratio = (third - second) / (second - first);
  return Math.abs(ratio) < 1 - 1e-6 ? third + ((third - second) * ratio) / (1 - ratio) : third * Infinity;
}

/** A regular polygon of the given area, which stands for a disc. */
function discAround(x: number, y: number, area: number): Shape {
  const corners = 24;
  const angles = Array.from({ length: corners }, (_, k) => (2 * Math.PI * k) / corners);
  const radius = Math.sqrt(area / shapeArea([angles.flatMap((angle) => [Math.cos(angle), Math.sin(angle)])]));
  return [angles.flatMap((angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)])];
}

/** A disc of the region's area, or a stretch of its length, made wider by a factor. On the sphere it stops at the globe. */
function ballAround({ space, area, bounds, metric }: Region, x: number, y: number, growth: number): Shape {
  if (space === "line") return boxShape({ ...bounds, x0: x - (area * growth) / 2, x1: x + (area * growth) / 2 });
  if (space !== "sphere") return discAround(x, y, area * growth ** 2);
  // `freeOffspring` moves the sources to the north pole, where a disc is a box.
  const height = metric.ballMeasure(metric.ballRadius(area * growth ** 2)) / (2 * HALF_TURN);
  return boxShape({ x0: -HALF_TURN, x1: HALF_TURN, y0: y - height, y1: y });
}

/** Each source's expected offspring by one term, whatever the window's edges: within reach of its size, or in all. */
function freeOffspring(given: Scene, term: TriggeredTerm, everywhere: boolean): Float64Array {
  const atPole = () => ({ ...given, events: { ...given.events, y: given.events.y.map(() => EARTH_RADIUS_KM) } });
  const scene = given.window.region.space === "sphere" ? atPole() : given;
  const { window, events } = scene;
  const duration = window.end - window.start;
  const most = GROWTH[GROWTH.length - 1];
  const integrals = new TriggeredIntegrals(scene, term, {
    lag: 1.01 * duration * (everywhere ? most : 1),
    distance: 2 * extentOf(scene) * (everywhere ? most : 1),
  });
  const { spread, weights } = integrals;
  const scale = fixedValue(scene, term.scale);
  // A kernel that ignores distance is a rate for the whole region, not one for the whole plane.
  const unbounded = everywhere && !isFlat(term.spread);
  const lags = (growth: number) => ({ start: 0, end: duration * (everywhere ? growth : 1) });
  const perWeight = (source: number) => {
    const held = ofSource(source);
    const ball = (growth: number) =>
      ballAround(window.region, events.x[source], events.y[source], unbounded ? growth : 1);
    const inSpace = (growth: number) => spread.massIn(held, ball(growth), lags(growth)).value;
    const inTime = (growth: number) => integrals.lagMass(held, lags(growth)).value;
    const spatial = unbounded || (spread.timed && everywhere) ? limitOf(inSpace) : inSpace(1);
    return scale * spatial * (everywhere ? limitOf(inTime) : inTime(1));
  };
  const constants = heldColumns(scene.sources, term.scale.graph.product([term.lag.density, term.spread.density]));
  const { kinds, firsts } = sortedIntoKinds(constants, weights.length);
  const { values } = estimateEach(scene.host.team, firsts.length, spread.timed ? 1 : 2000, (kind) =>
    exactly(perWeight(firsts[kind])),
  );
  return guardedProducts(weights, pick(values, kinds));
}

/** The same in a volume, where the range of heights grows too unless the kernel ignores them. */
function freeOffspringInVolume(scene: Scene, term: TriggeredTerm, everywhere: boolean): Float64Array {
  const { region } = scene.window;
  const unbounded = everywhere && readsLevel(productOf(term));
  const most = unbounded ? GROWTH[GROWTH.length - 1] : 1;
  const half = thicknessOf(region) / 2;
  const kernel = new ColumnKernel(scene, term, { distance: 2 * extentOf(scene) * most, height: 1.01 * half * most });
  const whole = (mass: (growth: number) => number) => (unbounded ? limitOf(mass) : mass(1));
  const { solid } = kernel;
  const { x, y } = scene.events;
  const massAround = (held: Held) => ({
    value: whole((growth) => {
      const disc = ballAround(region, x[held.source], y[held.source], growth);
      return solid?.massIn(held, disc, -half * growth, half * growth).value ?? NaN;
    }),
  });
  const solidMass = solid && cachedBy(solid.constants, massAround, () => 1);
  const weights = x.map(
    (_, source) =>
      whole((growth) => kernel.weight(source, -half * growth, half * growth).value) *
      (solidMass ? solidMass(ofSource(source)).value / region.area : 1),
  );
  return freeOffspring(kernel.weighted(weights), kernel.planar, everywhere);
}

function overTerms(scene: Scene, terms: readonly TriggeredTerm[], offspring: (term: TriggeredTerm) => Float64Array) {
  const parts = terms.map(offspring);
  return scene.events.t.map((_, source) => parts.reduce((total, part) => total + part[source], 0));
}

/**
 * Each source's offspring in the region, with factors of time and place as they are and as they are at the source.
 * The count runs on for a duration past the window's end, if the formula still gives a rate there.
 */
function offspringInRegion(scene: Scene, program: Program) {
  const { start, end } = scene.window;
  const until = (terms: readonly TriggeredTerm[], last: number) =>
    overTerms(scene, terms, (term) => offspringInWindow({ ...scene, window: { ...scene.window, end: last } }, term));
  const endsWithWindow = program.leaves.some(
    (node) => node.leaf?.kind === "field" && (needsAny(node, Needs.t) || scene.field(node.leaf.call).kind === "timed"),
  );
  const extended = endsWithWindow ? undefined : until(program.triggeredTerms, 2 * end - start);
  const holds = extended?.every((count) => count > -1e-9 && count < Infinity);
  return {
    actual: extended && holds ? extended : until(program.triggeredTerms, end),
    frozen: until(program.termsBeyondWindow, holds ? 2 * end - start : end),
  };
}

/**
 * Each source's expected offspring whatever the window's edges: in all time and space, or over the window's duration
 * and a disc of its area. A factor of time or place counts where the offspring fall. Where it is not known, it is
 * taken to stand to its value at the source as it does on average where it is known.
 */
export function offspringBeyondWindow(scene: Scene, program: Program): (reach: "everywhere" | "span") => Float64Array {
  const { triggeredTerms, termsBeyondWindow } = program;
  const frozenProducts = new Set(termsBeyondWindow.map(productOf));
  const hasFactors = !triggeredTerms.every((term) => frozenProducts.has(productOf(term)));
  const inRegion = teamCached(scene.host.team, () => offspringInRegion(scene, program));
  return (reach) => {
    const ofTerm = scene.window.region.slab ? freeOffspringInVolume : freeOffspring;
    const free = overTerms(scene, termsBeyondWindow.flatMap(atLevels), (term) =>
      ofTerm(scene, term, reach === "everywhere"),
    );
    if (!hasFactors) return free;
    const { actual, frozen } = inRegion();
    const ratio = sum(actual) / sum(frozen);
    return actual.map(
      (count, source) => count + (ratio > 0 && ratio < Infinity ? ratio : 1) * (free[source] - frozen[source]),
    );
  };
}
