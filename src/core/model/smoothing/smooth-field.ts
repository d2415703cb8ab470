import { shapeArea, shapeBounds } from "../../geometry/shape";
import type { Box, Period, Points, Shape } from "../../geometry/types";
import { rowsInBlocks, teamCached } from "../../host";
import { sameNumbers } from "../../numerics/arrays";
import { sum } from "../../numerics/statistics";
import { targetPoints } from "../../study/events";
import type { Events } from "../../study/types";
import { gaussianMasses } from "../integrals/gaussian-masses";
import type { SmoothField } from "../sums/field";
import { densityInTime, heightsOf, massInPeriod, squeezed } from "./kernels";
import { Mixture } from "./mixture";
import type { Smoother } from "./smoother";
import { Tile } from "./tiles";

const LOST_IN_ROUNDING = 1e-8;
const FEW_SHAPES = 50;

export const samePoints = (a: Points, b: Points) =>
  sameNumbers(a.x, b.x) && sameNumbers(a.y, b.y) && sameNumbers(a.t, b.t);

export interface KnownValues {
  readonly points: Points;
  readonly values: Float64Array;
}

/** The values at some points, if all of them are among the known ones and in the same order. */
function valuesAmong({ points: known, values }: KnownValues, { t, x, y }: Points): Float64Array | undefined {
  const found = new Float64Array(t.length);
  let count = 0;
  for (let at = 0; at < values.length && count < t.length; at++) {
    if (known.t[at] === t[count] && known.x[at] === x[count] && known.y[at] === y[count]) found[count++] = values[at];
  }
  return count === t.length ? found : undefined;
}

/** A field's values at the targets, less the height of each one's own kernel, if it is among the `sources`. */
export function withoutOwn(
  values: Float64Array,
  events: Events,
  sources: Uint32Array,
  heights: Float64Array,
): Float64Array {
  const own = new Float64Array(events.t.length);
  heights.forEach((height, j) => (own[sources[j]] = height));
  return values.map((value, i) => {
    const rest = value - own[events.targets[i]];
    return rest > LOST_IN_ROUNDING * value ? rest : 0;
  });
}

/** A `smooth()` with a weight for each event. A fit asks for the same values again and again, so they are kept. */
export class KernelField implements SmoothField {
  readonly kind = "smooth";
  readonly variesInTime: boolean;
  private readonly amounts: Float64Array;
  private lazyMixture?: Mixture;
  private lazyTiles?: Tile;
  private readonly remembered = new WeakMap<Float64Array, KnownValues>();
  private readonly overWindow: () => number;

  constructor(
    private readonly smoother: Smoother,
    private readonly weights?: Float64Array,
    private readonly given?: KnownValues,
  ) {
    const { kernels, window, team } = smoother;
    this.variesInTime = kernels.tau !== undefined;
    this.amounts = weights ? kernels.factors.map((factor, j) => factor * weights[j]) : kernels.factors;
    this.overWindow = teamCached(team, () => this.overRegion(this.amountsIn(window)));
  }

  private get mixture(): Mixture {
    return (this.lazyMixture ??= new Mixture(this.smoother.tree, this.amounts));
  }

  at(points: Points): Float64Array {
    const { x, y, t } = points;
    const remembered = this.remembered.get(x);
    if (remembered && samePoints(remembered.points, points)) return remembered.values.slice();
    const given = this.given && valuesAmong(this.given, points);
    if (given) return given;
    const { team, edge, kernels } = this.smoother;
    const values = rowsInBlocks(team, "Smoothing", { count: x.length, blockSize: 512 }, (from, to, block) => {
      const round = y.slice(from, to).map((value) => value / kernels.stretch);
      const part = { x: x.subarray(from, to), y: round, t: t.subarray(from, to) };
      block.set(edge ? edge.at(this.mixture, part) : this.mixture.at(part));
    });
    // What only some threads know must not decide whether the team meets.
    if (!team.busy) this.remembered.set(x, { points: { x: x.slice(), y: y.slice(), t: t.slice() }, values });
    return values.slice();
  }

  coarselyAt(points: Points): Float64Array {
    const { tiles } = this;
    if (!tiles || this.mixture.grid) return this.at(points);
    const { stretch } = this.smoother.kernels;
    return points.x.map((x, i) => {
      const y = points.y[i] / stretch;
      return (tiles.valueAt(x, y) ?? NaN) / stretch || this.mixture.exact.at(x, y, 0);
    });
  }

  /** The same field, but for leaving each target's own kernel out of its value at that target. */
  withoutOwnKernels(events: Events): KernelField {
    const { kernels, edge } = this.smoother;
    const corrections = edge?.atCentres();
    const heights = heightsOf(kernels, this.amounts).map((height, j) => height * (corrections?.[j] ?? 1));
    const points = targetPoints(events);
    const values = withoutOwn(this.at(points), events, kernels.sources, heights);
    return new KernelField(this.smoother, this.weights, { points, values });
  }

  range(box: Box, period: Period): readonly [low: number, high: number] {
    const { edge, kernels } = this.smoother;
    const round = { ...box, y0: box.y0 / kernels.stretch, y1: box.y1 / kernels.stretch };
    const [low, high] = this.mixture.exact.range(round, period);
    const [least, most] = edge?.factorRange(round, period) ?? [1, 1];
    return [low * least, high * most];
  }

  integrate(shapes: readonly Shape[], period: Period): Float64Array {
    const { window } = this.smoother;
    if (shapes.length !== 1 || shapes[0] !== window.region.shape)
      return this.byTiles(shapes, period) ?? this.overShapes(shapes, this.amountsIn(period));
    const whole = period.start === window.start && period.end === window.end;
    return Float64Array.of(whole ? this.overWindow() : this.overRegion(this.amountsIn(period)));
  }

  groundIntensity(time: number): number {
    const { kernels, window, edge } = this.smoother;
    const { t, tau } = kernels;
    if (!tau) return this.overWindow() / (window.end - window.start);
    return this.overRegion(
      this.amounts.map(
        (amount, j) => amount * (edge?.densityInTime(t[j], tau[j], time) ?? densityInTime(t[j], tau[j], time)),
      ),
    );
  }

  /** Each kernel's integral over the whole plane and a period. */
  private amountsIn(period: Period): Float64Array {
    const { kernels, edge } = this.smoother;
    const { t, tau } = kernels;
    if (!tau) return this.amounts.map((amount) => amount * (period.end - period.start));
    return this.amounts.map(
      (amount, j) => amount * (edge?.massInPeriod(t[j], tau[j], period) ?? massInPeriod(t[j], tau[j], period)),
    );
  }

  private overRegion(amounts: Float64Array): number {
    const { kernels, window } = this.smoother;
    const plain = sum(amounts.map((amount, j) => amount * kernels.regionMasses[j]));
    return plain + this.excesses([window.region.shape], amounts)[0];
  }

  /** Only inside a parallel loop, where each row brings its own points or cells of the region. */
  private get tiles(): Tile | undefined {
    const { kernels, edge, team, window } = this.smoother;
    const { x, y, sigma, stretch, tau } = kernels;
    if (!team.busy || !sigma || tau || edge) return undefined;
    if (this.lazyTiles) return this.lazyTiles;
    const region = squeezed(window.region.shape, stretch);
    const peaks = heightsOf(kernels, this.amounts).map((height) => height * stretch);
    const negligible = (1e-4 * sum(this.amounts)) / shapeArea(region);
    return (this.lazyTiles = new Tile({ kernels: { x, y, sigma }, peaks, negligible }, shapeBounds(region)));
  }

  private byTiles(shapes: readonly Shape[], { start, end }: Period): Float64Array | undefined {
    const { stretch } = this.smoother.kernels;
    const tiles = shapes.length >= FEW_SHAPES ? this.tiles : undefined;
    return (
      tiles &&
      Float64Array.from(shapes, (shape) => Math.max(0, (end - start) * tiles.integral(squeezed(shape, stretch))))
    );
  }

  private overShapes(shapes: readonly Shape[], weight: Float64Array): Float64Array {
    const { kernels, team } = this.smoother;
    const { x, y, sigma, stretch } = kernels;
    if (!sigma) return Float64Array.from(shapes, (shape) => shapeArea(shape) * sum(weight));
    const round = shapes.map((shape) => squeezed(shape, stretch));
    const excesses = this.excesses(shapes, weight);
    return gaussianMasses({ x, y, weight, sigma }, round, team).map((mass, i) => Math.max(0, mass + excesses[i]));
  }

  private excesses(shapes: readonly Shape[], amounts: Float64Array): Float64Array {
    const { edge, kernels, team } = this.smoother;
    if (!edge || !kernels.sigma) return new Float64Array(shapes.length);
    const mixture = new Mixture(this.smoother.spatialTree, amounts);
    return team.rows("Correcting at the edges", shapes.length, 1, (i, row) => {
      row[0] = edge.excess(mixture, squeezed(shapes[i], kernels.stretch));
    });
  }
}
