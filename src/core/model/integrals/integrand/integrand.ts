import { arcAcross } from "../../../geometry/sphere";
import type { Points } from "../../../geometry/types";
import type { Sampler } from "../../../numerics/quadrature";
import { Ranges } from "../../graph/interval";
import { type Node, isSum } from "../../graph/node";
import { inputsOf } from "../../graph/traverse";
import { type Block, attributeRange } from "../../sums/block";
import { type Scene, pointEvaluator } from "../../sums/scene";
import { sumValues } from "../../sums/sums";
import { BATCH_SIZE, Batch } from "./batch";
import { type Held, type HeldValue, heldValue, isHeld, pinnedBy } from "./held";

/** The points origin + s · direction, each as (t, x, y). */
export type Line = readonly [t: number, x: number, y: number, dt: number, dx: number, dy: number];

export function blockAlong([t, x, y, dt, dx, dy]: Line, from: number, to: number): Block {
  const low = (origin: number, step: number) => origin + step * (step < 0 ? to : from);
  const high = (origin: number, step: number) => origin + step * (step < 0 ? from : to);
  return { start: low(t, dt), end: high(t, dt), x0: low(x, dx), x1: high(x, dx), y0: low(y, dy), y1: high(y, dy) };
}

/** Interval bounds of some nodes over blocks. */
export class IntervalBounds {
  private readonly ranges: Ranges;
  private readonly inputs: readonly Node[];
  private readonly readers: readonly (HeldValue | undefined)[];

  /** With `anchored`, blocks are offsets from the held source. */
  constructor(
    private readonly scene: Scene,
    outputs: readonly Node[],
    private readonly anchored: boolean,
  ) {
    this.inputs = inputsOf(outputs, isHeld);
    this.readers = this.inputs.map((node) => (isHeld(node) ? heldValue(scene, node) : undefined));
    this.ranges = new Ranges(outputs, this.inputs, true);
  }

  over(held: Held, block: Block): Ranges {
    const { scene, anchored, ranges, inputs, readers } = this;
    const { t, x, y } = scene.events;
    const j = held.source;
    for (let index = 0; index < inputs.length; index++) {
      const { leaf } = inputs[index];
      const value = readers[index]?.(held);
      if (value !== undefined) ranges.set(index, value, value);
      else if (leaf?.kind !== "variable" && leaf?.kind !== "field") ranges.set(index, NaN, NaN);
      else {
        const range = anchored
          ? attributeRange(scene, leaf, block, t[j], x[j], y[j])
          : attributeRange(scene, leaf, block);
        ranges.set(index, range[0], range[1]);
      }
    }
    ranges.update();
    return ranges;
  }
}

/** Any node as a function of time and place, or of the offset from the held source when `anchored`. */
export class Integrand {
  /** To be filled before `values`. */
  readonly t = new Float64Array(BATCH_SIZE);
  readonly x = new Float64Array(BATCH_SIZE);
  readonly y = new Float64Array(BATCH_SIZE);
  readonly bounds: IntervalBounds;
  private readonly varying: readonly Node[];
  private readonly derived: readonly Node[];
  private compiled?: Batch;

  constructor(
    readonly scene: Scene,
    readonly node: Node,
    readonly anchored: boolean,
  ) {
    this.varying = inputsOf([node], isHeld).filter((input) => !isHeld(input));
    this.derived = this.varying.filter(({ leaf }) => leaf?.kind !== "variable" || ["lon", "lat"].includes(leaf.name));
    this.bounds = new IntervalBounds(scene, [node], anchored);
  }

  origin(held: Held, axis: "t" | "x" | "y"): number {
    return this.anchored ? this.scene.events[axis][held.source] : 0;
  }

  private absolute(held: Held, count: number): Points {
    const moved = (axis: "t" | "x" | "y") => {
      const column = this[axis].subarray(0, count);
      const origin = this.origin(held, axis);
      return origin ? column.map((offset) => offset + origin) : column;
    };
    return { t: moved("t"), x: moved("x"), y: moved("y") };
  }

  private derivedColumns(held: Held, count: number): Float64Array[] {
    const sources = held.sources ?? this.scene.sources;
    // Adaptive rules would chase the seams of a coarse field.
    const setting = this.scene.coarse ? { ...this.scene, coarse: false } : this.scene;
    const query = { setting, sources, points: this.absolute(held, count), pinned: pinnedBy(held) };
    const evaluate = pointEvaluator(setting, query.points);
    return this.derived.map((node) => (isSum(node) ? sumValues(query, node) : (evaluate(node) as Float64Array)));
  }

  /** The values stay only until any batch runs again. */
  values(held: Held, count: number): Float64Array {
    const batch = (this.compiled ??= new Batch(this.scene, this.node, this.varying));
    // First, because a field may run batches of its own.
    const derived = this.derived.length ? this.derivedColumns(held, count) : [];
    const { t, x, y } = this;
    this.varying.forEach((node, k) => {
      const input = batch.inputs[k];
      const name = node.leaf?.kind === "variable" ? node.leaf.name : undefined;
      if (name === "r2") for (let i = 0; i < count; i++) input[i] = x[i] * x[i] + y[i] * y[i];
      else if (name === "arc") for (let i = 0; i < count; i++) input[i] = arcAcross(this.origin(held, "y"), x[i], y[i]);
      else if (name === "dt") copy(t, 0, input, count);
      else if (name === "dx") copy(x, 0, input, count);
      else if (name === "dy") copy(y, 0, input, count);
      else if (name === "t" || name === "x" || name === "y") copy(this[name], this.origin(held, name), input, count);
      else input.set(derived[this.derived.indexOf(node)]);
    });
    return batch.run(held, count);
  }

  along(held: Held, [t, x, y, dt, dx, dy]: Line): Sampler {
    return (nodes, count, values) => {
      for (let i = 0; i < count; i++) {
        this.t[i] = t + dt * nodes[i];
        this.x[i] = x + dx * nodes[i];
        this.y[i] = y + dy * nodes[i];
      }
      copy(this.values(held, count), 0, values, count);
    };
  }

  /** A bound of the absolute value. */
  peak(held: Held, block: Block): number {
    const ranges = this.bounds.over(held, block);
    return Math.max(-ranges.low(), ranges.high());
  }
}

function copy(from: Float64Array, shift: number, into: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) into[i] = from[i] + shift;
}

/** How far apart two values in a block can be. */
export function swing(integrand: Integrand, held: Held, block: Block): number {
  const ranges = integrand.bounds.over(held, block);
  return ranges.high() - ranges.low() || 0;
}
