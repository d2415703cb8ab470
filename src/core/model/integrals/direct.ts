import { cellsOfRun } from "../../geometry/grid-runs";
import { shapeArea } from "../../geometry/shape";
import type { Period, Points, Shape } from "../../geometry/types";
import { teamCached } from "../../host";
import { type Estimate, NOTHING, addEstimates } from "../../numerics/quadrature";
import { countBelow } from "../../numerics/sorted";
import { Needs, needsAny, needsOnly } from "../graph/node";
import { oncePer } from "../graph/traverse";
import type { Scene } from "../sums/scene";
import { valuesAt } from "../sums/sums";
import type { DirectTerm } from "../terms/terms";
import { Cubature } from "./cubature/cubature";
import { writeRunMasses } from "./cubature/run-masses";
import { TimeIntegrals } from "./cubature/time-integrals";
import {
  type Estimates,
  type SharedIntegrals,
  type TermIntegrals,
  addScaled,
  estimateAt,
  estimateEach,
  exactly,
  isInstant,
  noEstimates,
  product,
  runningTotals,
  spansBefore,
} from "./integrand/estimates";
import { type Held, NOTHING_HELD, pinnedBy } from "./integrand/held";
import { Integrand } from "./integrand/integrand";
import { type Pieces, cutIntoPieces, groupsOfPieces } from "./integrand/pieces";
import { type MovingMass, movingMass } from "./spreads/moving";
import { stepwiseMass } from "./stepwise";

const areasOf = oncePer((shapes: readonly Shape[]) => Float64Array.from(shapes, shapeArea));

/** The integrals of scale · timely · placed. */
export class DirectIntegrals implements TermIntegrals {
  private readonly inTime: TimeIntegrals;
  private readonly inSpace: Cubature;
  private readonly joint: boolean;
  private readonly moving?: MovingMass;

  constructor(
    private readonly scene: Scene,
    private readonly term: DirectTerm,
    private readonly shared: SharedIntegrals,
  ) {
    this.inTime = new TimeIntegrals(new Integrand(scene, term.timely, false));
    this.inSpace = new Cubature(scene, term.placed);
    this.joint = needsAny(term.placed, Needs.t);
    this.moving = term.moving && movingMass(scene, term.moving);
  }

  private cut(shapes: readonly Shape[]): Pieces {
    const inRuns = needsOnly(this.term.placed, Needs.parameter | Needs.place | Needs.smooth);
    return cutIntoPieces(this.scene, this.term, shapes, inRuns);
  }

  private shapeMasses({ shapes, live, on }: Pieces, period: Period): Estimates {
    const { scene, term, moving, inSpace } = this;
    const masses = noEstimates(shapes.length);
    const field = term.placed.leaf?.kind === "field" ? scene.field(term.placed.leaf.call) : undefined;
    if (term.placed.op === "number") {
      masses.values.set(areasOf(shapes).map((area) => area * term.placed.value));
    } else if (field?.kind === "smooth" && !(this.joint && isInstant(period))) {
      const span = this.joint ? period : scene.window;
      masses.values.set(
        field.integrate(shapes, span).map((mass) => (this.joint ? mass : mass / (span.end - span.start))),
      );
    } else if (field?.kind === "smooth" && shapes[0] === scene.window.region.shape) {
      masses.values[0] = field.groundIntensity(period.start);
    } else {
      const uneven = [...live.subarray(0, countBelow(live, shapes.length))].filter((piece) => {
        const mass = stepwiseMass(scene, term.placed, on(piece), shapes[piece]);
        if (mass) addScaled(masses, piece, 1, mass);
        return !mass;
      });
      const tiles = uneven.flatMap((piece) => inSpace.tiles(shapes[piece]).map((shape) => ({ piece, shape })));
      const parts = estimateEach(scene.host.team, tiles.length, 1, (index) => {
        const { piece, shape } = tiles[index];
        return moving
          ? inSpace.byCycles(on(piece), period, (part) => moving(shape, part))
          : inSpace.overShape(on(piece), shape, period);
      });
      tiles.forEach(({ piece }, index) => addScaled(masses, piece, 1, estimateAt(parts, index)));
    }
    return masses;
  }

  /** ∫placed over each piece, and over the period too if it depends on time. */
  private masses(pieces: Pieces, period: Period): Estimates {
    const ofShapes = this.shapeMasses(pieces, period);
    if (!pieces.runs.length) return ofShapes;
    const { values, errors } = noEstimates(pieces.owners.length);
    values.set(ofShapes.values);
    errors.set(ofShapes.errors);
    let first = pieces.shapes.length;
    for (const run of pieces.runs) {
      const into = { values: values.subarray(first), errors: errors.subarray(first) };
      writeRunMasses(this.inSpace.integrand, run, (shape) => this.inSpace.overShape(NOTHING_HELD, shape, period), into);
      first += cellsOfRun(run);
    }
    return { values, errors };
  }

  /** ∫timely between consecutive times. */
  private durations(held: Held, times: readonly number[]): Estimate[] {
    if (this.term.timely.op !== "number") return this.inTime.between(held, times);
    return times.slice(1).map((to, i) => exactly(to - times[i]));
  }

  /** The same cells are often integrated over one period after another. */
  private readonly cutOnce = oncePer((shapes: readonly Shape[]) => {
    const pieces = this.cut(shapes);
    return { pieces, inAnyPeriod: teamCached(this.scene.host.team, () => this.masses(pieces, this.scene.window)) };
  });

  over(shapes: readonly Shape[], period: Period): Estimates {
    const { pieces, inAnyPeriod } = this.cutOnce(shapes);
    const { scene, term } = this;
    const compute = this.joint ? () => this.masses(pieces, period) : inAnyPeriod;
    // With no steps, the one piece is the region itself, whatever the term's other factors.
    const isRegion =
      shapes.length === 1 && shapes[0] === scene.window.region.shape && !pieces.pins.size && pieces.live.length;
    const key = ["placed", term.placed.id, period.start, period.end];
    const masses = isRegion ? this.shared.of(key, compute) : compute();
    const [totals, sums] = [noEstimates(shapes.length), noEstimates(shapes.length)];
    for (const group of groupsOfPieces(pieces, this.term.timely)) {
      const [duration] = this.joint ? [exactly(1)] : this.durations(pieces.on(group[0]), [period.start, period.end]);
      for (const piece of group) addScaled(sums, pieces.owners[piece], pieces.scales[piece], estimateAt(masses, piece));
      for (let k = 0; k < group.length; k++) {
        const owner = pieces.owners[group[k]];
        if (sums.values[owner] === 0 && sums.errors[owner] === 0) continue;
        addScaled(totals, owner, 1, product(duration, estimateAt(sums, owner)));
        sums.values[owner] = sums.errors[owner] = 0;
      }
    }
    return totals;
  }

  /** Weighs a series in time, found for each group of pieces, by the group's mass. */
  private overRegion(count: number, series: (held: Held) => Estimate[]): Estimates {
    const { window } = this.scene;
    const pieces = this.cut([window.region.shape]);
    const masses = this.masses(pieces, window);
    const totals = noEstimates(count);
    for (const group of groupsOfPieces(pieces, this.term.timely)) {
      const mass = noEstimates(1);
      for (const piece of group) addScaled(mass, 0, pieces.scales[piece], estimateAt(masses, piece));
      series(pieces.on(group[0])).forEach((part, i) => addScaled(totals, i, 1, product(part, estimateAt(mass, 0))));
    }
    return totals;
  }

  private overPeriods(count: number, periodAt: (index: number) => Period | undefined): Estimates {
    const pieces = this.cut([this.scene.window.region.shape]);
    return estimateEach(this.scene.host.team, count, 1, (index) => {
      const period = periodAt(index);
      if (!period) return NOTHING;
      const [masses, total] = [this.masses(pieces, period), noEstimates(1)];
      for (const piece of pieces.live) addScaled(total, 0, pieces.scales[piece], estimateAt(masses, piece));
      return estimateAt(total, 0);
    });
  }

  compensator(ends: Float64Array): Estimates {
    const marks = [this.scene.window.start, ...ends];
    if (!this.joint) return runningTotals(this.overRegion(ends.length, (held) => this.durations(held, marks)));
    const periodAt = (i: number) => (marks[i + 1] > marks[i] ? { start: marks[i], end: marks[i + 1] } : undefined);
    return runningTotals(this.overPeriods(ends.length, periodAt));
  }

  private timelyAt(held: Held, t: Float64Array): Float64Array {
    const { scene } = this;
    const pinned = pinnedBy(held);
    return valuesAt({ setting: scene, sources: scene.sources, points: { t, x: t, y: t }, pinned }, this.term.timely);
  }

  groundIntensity(t: Float64Array): Estimates {
    if (this.joint) return this.overPeriods(t.length, (i) => ({ start: t[i], end: t[i] }));
    return this.overRegion(t.length, (held) => Array.from(this.timelyAt(held, t), exactly));
  }

  along(axis: "x" | "y", points: Points): Estimates {
    const pieces = cutIntoPieces(this.scene, this.term, [this.scene.window.region.shape]);
    const spansOf = spansBefore(pieces, axis, points);
    return estimateEach(this.scene.host.team, points.t.length, 16, (index) =>
      spansOf(index).reduce((sum, { piece, level, span }) => {
        if (pieces.scales[piece] === 0) return sum;
        const held = pieces.on(piece);
        const factor = pieces.scales[piece] * this.timelyAt(held, points.t.subarray(index, index + 1))[0];
        const length = this.inSpace.alongAxis(held, axis, points.t[index], level, ...span);
        return addEstimates(sum, product(exactly(factor), length));
      }, NOTHING),
    );
  }
}
