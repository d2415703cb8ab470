import { boxShape, shapeBounds } from "../../geometry/shape";
import type { Period, Points, Shape } from "../../geometry/types";
import { type Estimate, NOTHING, nested } from "../../numerics/quadrature";
import { countBelow } from "../../numerics/sorted";
import { sum } from "../../numerics/statistics";
import { type Node, attributeOf } from "../graph/node";
import { type Reach, type Scene, fixedValue } from "../sums/scene";
import { valuesAt } from "../sums/sums";
import { isCondition } from "../terms/products";
import type { TriggeredTerm } from "../terms/terms";
import {
  type Estimates,
  SharedIntegrals,
  type TermIntegrals,
  addScaled,
  estimateAt,
  estimateEach,
  exactly,
  guardedProducts,
  noEstimates,
  product,
  productsOf,
  runningTotals,
  spansBefore,
  sumOfProducts,
  totalOf,
  withErrorOf,
} from "./integrand/estimates";
import { type Held, NOTHING_HELD, cachedBy, holding, ofSource } from "./integrand/held";
import { type Pieces, cutIntoPieces, groupsOfPieces } from "./integrand/pieces";
import { sizeOfTable, tabulate } from "./integrand/tables";
import { type Lag, closedMasses, lagOf, massBetween, tabulatedLag } from "./lags/lag";
import { type LagFunctions, lagSums } from "./lags/lag-sums";
import { ModulatedLag, levelTree } from "./lags/modulated";
import { BoundaryMoments } from "./spreads/boundary-moments";
import { Spread } from "./spreads/spread";
import { massesInShapes } from "./tree-code/tree-code";
import { weightedKernels } from "./tree-code/weighted-kernels";

const FEW_PIECES = 8;

/** A factor that is 0 or 1, such as a test of the source's type. A weight shares it with its derivatives. */
function conditionIn(weight: Node): Node | undefined {
  if (isCondition(weight) || attributeOf(weight)?.kind === "textMatch") return weight;
  const { op, args } = weight;
  return op === "multiply" || op === "gate" ? (conditionIn(args[0]) ?? conditionIn(args[1])) : undefined;
}

/** The integrals of scale · Σ weight · lag · spread. */
export class TriggeredIntegrals implements TermIntegrals {
  readonly lag: Lag;
  readonly spread: Spread;
  readonly weights: Float64Array;
  private readonly modulated?: ModulatedLag;

  constructor(
    private readonly scene: Scene,
    private readonly term: TriggeredTerm,
    private readonly reach: Reach,
    private readonly shared: SharedIntegrals = new SharedIntegrals(scene.host.team),
  ) {
    const { density, modulated } = term.lag;
    this.lag = lagOf(scene, term.lag, reach.lag);
    this.modulated = modulated && new ModulatedLag(scene, density, modulated, reach.lag);
    this.spread = new Spread(scene, term.spread, reach.distance);
    this.weights = scene.sources.column(term.weight);
  }

  private cut(shapes: readonly Shape[]): Pieces {
    return cutIntoPieces(this.scene, this.term, shapes);
  }

  /** ∫lag between two lags; a spread that depends on time takes care of that itself. */
  lagMass(held: Held, lags: Period): Estimate {
    return this.spread.timed ? exactly(Number(lags.end > lags.start)) : massBetween(this.lag, held, lags);
  }

  /** Each source's ∫lag, where that has a closed form. */
  private closedLagMasses(period: Period): Estimates | undefined {
    const { scene, term, shared } = this;
    if (this.spread.timed) return undefined;
    const values = shared.of(["lag", term.lag.density.id, period.start, period.end], () =>
      closedMasses(scene, term.lag, period),
    );
    return values && { values, errors: shared.of(["no errors"], () => new Float64Array(values.length)) };
  }

  /** Each source's weight times its ∫lag. */
  private weightsOver(period: Period): Estimates {
    const { scene, weights, modulated, spread } = this;
    const { start, end } = period;
    const masses = this.closedLagMasses(period);
    if (masses) return { ...masses, values: guardedProducts(weights, masses.values) };
    const tree =
      modulated &&
      this.shared.of(["level", modulated.level.integrand.node.id, start, end], () =>
        levelTree(modulated.level, [start, end]),
      );
    return estimateEach(
      scene.host.team,
      weights.length,
      this.term.lag.closed || spread.timed ? Infinity : 1000,
      (source) => {
        if (weights[source] === 0) return NOTHING;
        const held = ofSource(source);
        return product(
          exactly(weights[source]),
          tree ? modulated.mass(held, tree) : this.lagMass(held, spread.lagsIn(held, period)),
        );
      },
    );
  }

  /** Σ scale · mass over the region's pieces. */
  private overPieces(pieces: Pieces, source: number, mass: (held: Held, shape: Shape) => Estimate): Estimate {
    let [value, error] = [0, 0];
    for (const piece of pieces.live) {
      const part = mass(pieces.on(piece, ofSource(source)), pieces.shapes[piece]);
      value += pieces.scales[piece] * part.value;
      error += Math.abs(pieces.scales[piece]) * part.error;
    }
    return { value, error };
  }

  private regionMasses(period: Period): Estimates {
    const { scene, term, spread } = this;
    const condition = conditionIn(term.weight) ?? term.weight.graph.one;
    const compute = () => {
      const pieces = this.cut([scene.window.region.shape]);
      if (term.spread.density.op === "number") {
        const masses = noEstimates(this.weights.length);
        masses.values.fill(this.overPieces(pieces, 0, (held, shape) => spread.profile.massIn(held, shape)).value);
        return masses;
      }
      const counts = scene.sources.column(condition);
      const byMoments = pieces.pins.size ? undefined : this.massesByMoments(counts);
      if (byMoments) return byMoments;
      const edges = pieces.shapes.flat().reduce((count, ring) => count + ring.length / 2, 1);
      return estimateEach(scene.host.team, this.weights.length, spread.timed ? 1 : 2500 / edges, (source) =>
        counts[source] === 0
          ? NOTHING
          : this.overPieces(pieces, source, (held, shape) => spread.massIn(held, shape, spread.lagsIn(held, period))),
      );
    };
    const nodes = [condition, term.scale, term.spread.density];
    return spread.timed
      ? this.shared.of([...nodes.map(({ id }) => id), period.start, period.end], compute)
      : this.shared.latest.of(nodes, scene.values, compute);
  }

  /** Only a fit asks often enough for these to pay. */
  private massesByMoments(counts: Float64Array): Estimates | undefined {
    const { scene, term, shared, reach } = this;
    if (!shared.isOfFit) return undefined;
    const measure = () => new BoundaryMoments(scene, scene.window.region.shape, reach.distance);
    const masses = BoundaryMoments.masses(this.spread, counts, () =>
      shared.latest.of([term.scale.graph.one], scene.values, measure),
    );
    const scale = fixedValue(scene, term.scale);
    return (
      masses &&
      productsOf(masses, { ...noEstimates(counts.length), values: new Float64Array(counts.length).fill(scale) })
    );
  }

  /** Each source's expected offspring in the region during a period. */
  offspringIn(period: Period): Estimates {
    const [masses, weights] = [this.regionMasses(period), this.weightsOver(period)];
    return productsOf(weights, masses);
  }

  over(shapes: readonly Shape[], period: Period): Estimates {
    const { scene, spread } = this;
    const totals = noEstimates(shapes.length);
    const pieces = this.cut(shapes);
    if (shapes.length === 1 && shapes[0] === scene.window.region.shape && pieces.shapes.length <= FEW_PIECES) {
      const masses = this.closedLagMasses(period);
      const total = sumOfProducts(
        masses ?? this.weightsOver(period),
        this.regionMasses(period),
        masses && this.weights,
      );
      addScaled(totals, 0, 1, total);
      return totals;
    }
    const weights = this.weightsOver(period);
    for (const group of groupsOfPieces(pieces, this.term.spread.density)) {
      const held = pieces.on(group[0]);
      const kernels = weightedKernels(spread, held, weights.values, period, () =>
        this.typicalMass(held, weights.values, period),
      );
      const masses = massesInShapes(
        kernels,
        Array.from(group, (piece) => pieces.shapes[piece]),
        scene.host.team,
      );
      group.forEach((piece, k) => addScaled(totals, pieces.owners[piece], pieces.scales[piece], estimateAt(masses, k)));
    }
    return withErrorOf(totals, totalOf(weights), () => sum(this.offspringIn(period).errors));
  }

  /** The mean over a few sources of the mass around the region. */
  private typicalMass(given: Held, weights: Float64Array, period: Period): number {
    const { spread, scene } = this;
    const around = boxShape(shapeBounds(scene.window.region.shape));
    const stride = Math.ceil(weights.length / 50);
    let total = 0;
    for (let source = 0; source < weights.length; source += stride) {
      const held = ofSource(source, given);
      if (weights[source])
        total += Math.abs(weights[source] * spread.massIn(held, around, spread.lagsIn(held, period)).value);
    }
    return (total * stride) / weights.length;
  }

  /** For a spread that depends on time: a source's mass in the region, as a function of the lag. */
  private massByLag(): Lag {
    const { scene, spread, reach } = this;
    const pieces = this.cut([scene.window.region.shape]);
    const build = ({ source }: Held) => {
      const mass = nested((lag) => this.overPieces(pieces, source, (held, shape) => spread.massAt(held, lag, shape)));
      const { cuts, error } = spread.lagBreaks(pieces.on(pieces.live[0] ?? 0, ofSource(source)), 0, reach.lag);
      return tabulate(
        mass,
        { cuts, error: error * scene.window.region.area },
        { least: 1e-12 * reach.lag, most: reach.lag },
        1e-8,
      );
    };
    return { ...tabulatedLag(cachedBy([({ source }) => source], build, sizeOfTable)), isSmooth: () => false };
  }

  /** The sources' weights times their masses in the region, unless those depend on the lag. */
  private regionWeights(): Estimates {
    const masses = this.spread.timed ? undefined : this.regionMasses(this.scene.window);
    const weights = noEstimates(this.weights.length);
    this.weights.forEach((weight, source) =>
      addScaled(weights, source, weight, masses ? estimateAt(masses, source) : exactly(1)),
    );
    return weights;
  }

  private summed(times: Float64Array, kind: "cumulative" | "density", given = this.lag): Estimates {
    const { window, events, host } = this.scene;
    const lag = this.spread.timed ? this.massByLag() : given;
    const weights = this.regionWeights();
    const functions: LagFunctions = {
      times: events.t,
      active: [...weights.values.keys()].filter((source) => weights.values[source] !== 0),
      isSmooth: (source, from, length) => lag.isSmooth(ofSource(source), from, length),
      total(source) {
        const lags = { start: 0, end: window.end - events.t[source] };
        return product(estimateAt(weights, source), massBetween(lag, ofSource(source), lags));
      },
      evaluate(source, lags, count) {
        lag[kind](ofSource(source), lags, count);
        for (let i = 0; i < count; i++) lags[i] *= weights.values[source];
      },
    };
    return lagSums(functions, times, host.team);
  }

  compensator(times: Float64Array): Estimates {
    const { modulated, scene } = this;
    const marks = [scene.window.start, ...times];
    if (modulated && marks[times.length] > marks[0]) {
      const weights = this.regionWeights();
      const parts = modulated.between(weights.values, marks, levelTree(modulated.level, marks));
      return runningTotals(withErrorOf(parts, totalOf(weights), () => sum(this.offspringIn(scene.window).errors)));
    }
    const { values, errors } = this.summed(Float64Array.from(marks), "cumulative");
    return { values: values.subarray(1).map((total) => total - values[0]), errors: errors.subarray(1) };
  }

  groundIntensity(times: Float64Array): Estimates {
    const { modulated, scene } = this;
    const rates = this.summed(times, "density", modulated?.kernel);
    if (!modulated) return rates;
    const levels = valuesAt(
      { setting: scene, sources: scene.sources, points: { t: times, x: times, y: times } },
      modulated.level.integrand.node,
    );
    const scaled = noEstimates(times.length);
    levels.forEach((level, i) => addScaled(scaled, i, level, estimateAt(rates, i)));
    return scaled;
  }

  along(axis: "x" | "y", points: Points): Estimates {
    const { scene, weights } = this;
    const { profile } = this.spread;
    const pieces = this.cut([scene.window.region.shape]);
    const spansOf = spansBefore(pieces, axis, points);
    const density = new Float64Array(1);
    return estimateEach(scene.host.team, points.t.length, 1e4 / (weights.length + 1), (index) => {
      const spans = spansOf(index).filter(({ piece }) => pieces.scales[piece] !== 0);
      const total = noEstimates(1);
      for (let source = countBelow(scene.events.t, points.t[index]) - 1; source >= 0; source--) {
        if (weights[source] === 0) continue;
        const since = holding(NOTHING_HELD, { source, lag: (density[0] = points.t[index] - scene.events.t[source]) });
        this.lag.density(since, density, 1);
        const weight = weights[source] * density[0];
        for (const { piece, level, span } of weight === 0 ? [] : spans) {
          const held = pieces.on(piece, since);
          const line =
            axis === "x"
              ? profile.along(held, span[0], level, span[1], level)
              : profile.along(held, level, span[0], level, span[1]);
          addScaled(total, 0, weight * pieces.scales[piece], line);
        }
      }
      return estimateAt(total, 0);
    });
  }
}
