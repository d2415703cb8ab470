// The mass of an isotropic kernel in a shape is ∮ F(r) dθ / 2π, with F its mass within r. A fit changes F but not the
// boundary, so the boundary as each source sees it is kept, as its moments against Chebyshev polynomials in log r².
import type { Shape } from "../../../geometry/types";
import { Chebyshev, chebyshevValue } from "../../../numerics/chebyshev";
import { nodesUnder } from "../../graph/traverse";
import { kindsOf, marksRead } from "../../sums/kinds";
import type { Scene } from "../../sums/scene";
import { type Estimates, noEstimates } from "../integrand/estimates";
import { ofSource } from "../integrand/held";
import { EdgeRule, FLOW_ERROR } from "./edge-rule";
import type { Spread } from "./spread";

/** On a ring across which r² grows by a factor of e, this holds a Gaussian's F to about 1e-11. */
const ORDER = 14;
const CHEBYSHEV = new Chebyshev(ORDER);
/** A source's moments on a ring are followed by the angle that they span, signs apart. */
const WIDTH = ORDER + 1;
/** Nothing is nearer than the last ring, since `EdgeRule` looks no closer. */
const RINGS = 100;
/** Of the flows, which largely cancel. A source whose F is held less well is integrated along the edges. */
const TOLERANCE = 1e-10;
/** Each takes about a kilobyte in each thread, and beyond this many the sums over events are nearly all the work. */
const MOST_SOURCES = 50_000;

const rule = new EdgeRule();

function addMoments(into: Float64Array, at: number, z: number, angle: number): void {
  let previous = angle * z;
  let current = angle;
  for (let k = 0; k < ORDER; k++) {
    into[at + k] += current;
    const next = 2 * z * current - previous;
    previous = current;
    current = next;
  }
  into[at + ORDER] += Math.abs(angle);
}

export class BoundaryMoments {
  /** By source: its outermost ring, and where its moments start. */
  private readonly firstRings: Uint8Array;
  private readonly starts: Uint32Array;
  private moments = new Float64Array();

  /** No part of the shape lies farther than `reach` from a source. */
  constructor(
    { events, host }: Scene,
    private readonly shape: Shape,
    private readonly reach: number,
  ) {
    const count = events.x.length;
    const own = new Float64Array(RINGS * WIDTH);
    [this.firstRings, this.starts] = [new Uint8Array(count), new Uint32Array(count + 1)];
    for (let source = 0; source < count; source++) {
      if (source % 256 === 0) host.progress("Integrating");
      const [first, end] = this.measure(events.x[source], events.y[source], own);
      const [from, to] = [this.starts[source], this.starts[source] + (end - first) * WIDTH];
      if (to > this.moments.length) {
        const larger = new Float64Array(Math.ceil(Math.min(8 * to, (1.2 * to * count) / (source + 1))));
        larger.set(this.moments);
        this.moments = larger;
      }
      this.moments.set(own.subarray(first * WIDTH, end * WIDTH), from);
      own.fill(0, first * WIDTH, end * WIDTH);
      [this.firstRings[source], this.starts[source + 1]] = [first, to];
    }
  }

  /** Adds up the boundary as seen from a place, and returns the rings that it crosses. */
  private measure(centreX: number, centreY: number, into: Float64Array): [first: number, end: number] {
    const outermost = 2 * Math.log(this.reach);
    let first = RINGS;
    let end = 0;
    for (const ring of this.shape) {
      for (let a = ring.length - 2, b = 0; b < ring.length; a = b, b += 2) {
        const x = ring[a] - centreX;
        const y = ring[a + 1] - centreY;
        const ex = ring[b] - ring[a];
        const ey = ring[b + 1] - ring[a + 1];
        const length2 = ex * ex + ey * ey;
        const height = (x * ey - y * ex) / length2;
        // An edge in line with the place spans no angle.
        if (!height) continue;
        const foot = -(x * ex + y * ey) / length2;
        rule.place(-foot, 1 - foot, height * height, "usual");
        for (let i = 0; i < rule.count; i++) {
          const square = rule.positions[i] * rule.positions[i] + height * height;
          const depth = Math.min(outermost - Math.log(square * length2), RINGS - 1);
          const index = depth | 0;
          addMoments(into, index * WIDTH, 2 * (depth - index) - 1, (height * rule.weights[i]) / (2 * Math.PI * square));
          if (index < first) first = index;
          if (index >= end) end = index + 1;
        }
      }
    }
    return [Math.min(first, end), end];
  }

  /** F on a ring as a series, followed by its error. The ends are tried too, or a kink could hide beside one. */
  private seriesOf(within: (radius: number) => number, ring: number): number[] {
    const at = (z: number) => within(this.reach * Math.exp(-(ring + (1 + z) / 2) / 2));
    const series = CHEBYSHEV.coefficients(CHEBYSHEV.nodes.map(at));
    const misses = [-1, 1].map((end) => Math.abs(chebyshevValue(series, end) - at(end)));
    return [...series, Math.max(Math.abs(series[ORDER - 1]), ...misses)];
  }

  /** The mass of each source whose count is not 0, if the spread is isotropic and many sources share each kernel. */
  static masses(spread: Spread, counts: Float64Array, moments: () => BoundaryMoments): Estimates | undefined {
    const { scene, factor, profile } = spread;
    if (!profile.massWithin || scene.window.region.space !== "plane" || counts.length > MOST_SOURCES) return undefined;
    const { density } = factor;
    const read = nodesUnder([density]).flatMap((node) =>
      node.op === "leaf" && node !== density.graph.variable("r2") ? [marksRead(node)] : [],
    );
    const names = [...new Set(read.flatMap((some) => some ?? []))].sort();
    const found = read.includes(undefined) ? undefined : kindsOf(scene.events.marks, names, scene.sources.count);
    return found && moments().massesOf(spread, found.kinds, counts);
  }

  private massesOf({ profile }: Spread, kinds: Uint32Array, counts: Float64Array): Estimates {
    const { moments, starts, firstRings, shape } = this;
    const { values, errors } = noEstimates(kinds.length);
    const kernels: { series: number[][]; within: (radius: number) => number; error: number }[] = [];
    const kernelOf = (source: number) => {
      const held = ofSource(source);
      // The error of F itself, as where it comes from a table.
      const { error } = profile.massIn(held, []);
      return {
        series: new Array<number[]>(RINGS),
        within: (radius: number) => profile.massWithin?.(held, radius) ?? NaN,
        error,
      };
    };
    for (let source = 0; source < kinds.length; source++) {
      if (counts[source] === 0) continue;
      const kernel = (kernels[kinds[source]] ??= kernelOf(source));
      let [value, error, magnitude] = [0, 0, 0];
      for (let at = starts[source], ring = firstRings[source]; at < starts[source + 1]; at += WIDTH, ring++) {
        const series = (kernel.series[ring] ??= this.seriesOf(kernel.within, ring));
        for (let k = 0; k < ORDER; k++) value += moments[at + k] * series[k];
        error += moments[at + ORDER] * series[ORDER];
        magnitude += moments[at + ORDER] * (Math.abs(series[0]) + Math.abs(series[1]));
      }
      if (error <= TOLERANCE * magnitude + kernel.error) error += FLOW_ERROR * magnitude + kernel.error;
      else ({ value, error } = profile.massIn(ofSource(source), shape));
      values[source] = value;
      errors[source] = error;
    }
    return { values, errors };
  }
}
