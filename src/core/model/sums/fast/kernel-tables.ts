// What the tree code knows of a monotone kernel without evaluating it: its size and steepness, by lag and distance.
import { extent } from "d3-array";
import { asColumn, evaluator } from "../../graph/evaluate";
import { type Node, PER_SOURCE, needsOnly } from "../../graph/node";
import type { TriggeredTerm } from "../../terms/terms";
import { type Scene, reachOf } from "../scene";

const bits = new Float64Array(1);
const words = new Uint32Array(bits.buffer);

/** The bits of a number's upper word that do not count towards its bin. */
export const BIN_SHIFT = 18;

/** Numbers grouped by their leading bits: four bins to an octave, with no logarithm to take. */
class OctaveBins {
  readonly first: number;

  constructor(
    most: number,
    readonly count: number,
  ) {
    bits[0] = most;
    this.first = (words[1] >>> BIN_SHIFT) + 1 - this.count;
  }

  /** The least value in each bin. */
  starts(): number[] {
    return Array.from(
      { length: this.count },
      (_, bin) => (([words[0], words[1]] = [0, (bin + this.first) << BIN_SHIFT]), bin && bits[0]),
    );
  }
}

/** A function's value at each point, and the inverse of the length over which its first three derivatives change it. */
function sizeAndSteepness(at: readonly number[], valuesAt: (points: Float64Array) => Float64Array) {
  const steps = at.map((start) => 0.05 * start);
  const [a, b, c, d] = [0, 1, 2, 3].map((k) => valuesAt(Float64Array.from(at, (start, i) => start + k * steps[i])));
  const steepness = a.map((size, i) => {
    const [first, second, third] = [b[i] - size, c[i] - 2 * b[i] + size, d[i] - 3 * c[i] + 3 * b[i] - size].map(
      (change) => Math.abs(change / size),
    );
    const found = Math.max(first, Math.sqrt(second), Math.cbrt(third)) / steps[i];
    // A difference understates a fall that is complete within a step.
    return found >= 0 && first < 0.5 ? found : Infinity;
  });
  return { size: a, steepness };
}

const BINS = { ofLag: 176, ofDistance: 192 };

/** Sources are sorted into this many classes by the one constant that shapes their spread. */
export const CLASSES = 16;

/** Where the bins of r² start in `byDistance`, for the sources of a range of classes. */
export const firstBinOf = (lowest: number, highest: number) => (lowest * CLASSES + highest) * BINS.ofDistance;

export class KernelTables {
  readonly lags: OctaveBins;
  readonly distances: OctaveBins;
  /** By bin of lag: the size and the steepness. */
  readonly byLag: Float64Array;
  /** By least class, greatest class and bin of r²: the size, the steepness, how much the classes differ, and a 0. */
  readonly byDistance: Float32Array;
  readonly classes: Float64Array;
  /** What each source's spread is divided by, so that all agree far away if they can. */
  readonly norms: Float64Array;

  /** `shapes` holds that constant. */
  constructor(scene: Scene, { lag, spread }: TriggeredTerm, shapes: Float64Array) {
    const { graph } = lag.density;
    const reach = reachOf(scene);
    const count = shapes.length;
    const along = (node: Node, variable: Node, source: number) => (points: Float64Array) =>
      asColumn(
        evaluator(points.length, (part) =>
          part === variable ? points : needsOnly(part, PER_SOURCE) ? scene.sources.column(part)[source] : undefined,
        )(node),
        points.length,
      );

    this.lags = new OctaveBins(reach.lag, BINS.ofLag);
    const inTime = sizeAndSteepness(this.lags.starts(), along(lag.density, graph.variable("dt"), 0));
    this.byLag = new Float64Array(2 * this.lags.count).map(
      (_, at) => (at % 2 ? inTime.steepness : inTime.size)[at >> 1],
    );

    const spreadsAt = (r2: number) =>
      asColumn(
        evaluator(count, (part) =>
          part === graph.variable("r2") ? r2 : needsOnly(part, PER_SOURCE) ? scene.sources.column(part) : undefined,
        )(spread.density),
        count,
      );
    const far = spreadsAt(reach.distance ** 2);
    this.norms = far.every((value) => value > 1e-30) ? far : far.map(() => 1);

    const [least = 0, most = 0] = extent(shapes);
    const scaled = least * most > 0 ? (value: number) => Math.log(Math.abs(value)) : (value: number) => value;
    const lowest = scaled(least);
    const width = (scaled(most) - lowest) / CLASSES || 1;
    this.classes = shapes.map((shape) => Math.min(CLASSES - 1, Math.floor((scaled(shape) - lowest) / width) || 0));
    const ends = Array.from({ length: CLASSES }, (): number[] => []);
    this.classes.forEach((own, j) => {
      const pair = ends[own];
      if (!pair.length) pair.push(j, j);
      if (shapes[j] < shapes[pair[0]]) pair[0] = j;
      if (shapes[j] > shapes[pair[1]]) pair[1] = j;
    });
    const { count: bins } = (this.distances = new OctaveBins(reach.distance ** 2, BINS.ofDistance));
    const radii = this.distances.starts().map(Math.sqrt);
    const profiles = ends.map((sources) =>
      sources.map((j) =>
        sizeAndSteepness(radii, (r) =>
          along(spread.density, graph.variable("r2"), j)(r.map((v) => v * v)).map((value) => value / this.norms[j]),
        ),
      ),
    );
    this.byDistance = new Float32Array(4 * CLASSES * CLASSES * bins);
    for (let low = 0; low < CLASSES; low++) {
      for (let bin = 0; bin < bins; bin++) {
        let [smallest, largest, steepest] = [Infinity, 0, 0];
        for (let high = low; high < CLASSES; high++) {
          for (const { size, steepness } of profiles[high]) {
            [smallest, largest] = [Math.min(smallest, size[bin]), Math.max(largest, size[bin])];
            steepest = Math.max(steepest, steepness[bin]);
          }
          const at = 4 * (firstBinOf(low, high) + bin);
          this.byDistance[at] = Math.max(largest, 1e-37);
          this.byDistance[at + 1] = steepest;
          this.byDistance[at + 2] = Math.log(largest / smallest);
        }
      }
    }
  }
}
