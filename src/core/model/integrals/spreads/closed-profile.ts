// The mass of a kernel in a polygon as an integral along its edges, by the divergence theorem; for isotropic kernels
// see Meyer and Held (2014, Annals of Applied Statistics 8, 1612), supplement B.
import type { Shape } from "../../../geometry/types";
import type { Estimate } from "../../../numerics/quadrature";
import type { Node } from "../../graph/node";
import type { Scene } from "../../sums/scene";
import { type SpreadFactor, edgeSlot } from "../../terms/terms";
import { BATCH_SIZE, Batch } from "../integrand/batch";
import { type Held, type HeldValue, heldFunction } from "../integrand/held";
import { EdgeRule, FLOW_ERROR } from "./edge-rule";
import type { Profile } from "./profile";

type Closed = NonNullable<SpreadFactor["closed"]>;

/** The squared width within which a kernel is nearly a polynomial, in units of its quadratic form. */
export function coreOf(level: number, exponent?: number): number {
  // A steep power law is a Gaussian, and far narrower than the distance to its singularity.
  return exponent === undefined ? 2 : level / Math.max(1, Math.abs(exponent) / 2);
}

const rule = new EdgeRule();

/** A Gaussian or a power law, round or elliptical: its mass in a shape is a flow through the edges. */
export class ClosedProfile implements Profile {
  private readonly shapeNumbers: readonly HeldValue[];
  private readonly exponent?: HeldValue;
  private flowBatch?: Batch;
  private densityBatch?: Batch;
  // The form, made positive, and its centre.
  private xx = 0;
  private xy = 0;
  private yy = 0;
  private core = 0;
  private centreX = 0;
  private centreY = 0;
  private shiftX = 0;
  private shiftY = 0;
  private pending = 0;
  private sum = 0;
  private magnitude = 0;

  constructor(
    private readonly scene: Scene,
    private readonly density: Node,
    private readonly closed: Closed,
    private readonly otherwise: Profile,
  ) {
    this.exponent = closed.exponent && heldFunction(scene, closed.exponent);
    this.shapeNumbers = [closed.level, ...closed.form, ...closed.centre].map((node) => heldFunction(scene, node));
  }

  /** Reads the kernel's shape, and says whether the closed form holds for it. */
  holds(held: Held): boolean {
    const [level, xx, xy, yy, shiftX, shiftY] = this.shapeNumbers;
    const sign = this.exponent ? 1 : -1;
    this.core = coreOf(level(held), this.exponent?.(held));
    this.xx = this.yy = sign * xx(held);
    if (!this.closed.isotropic) {
      [this.xy, this.yy, this.shiftX, this.shiftY] = [
        (sign * xy(held)) / 2,
        sign * yy(held),
        shiftX(held),
        shiftY(held),
      ];
    }
    this.centreX = this.scene.events.x[held.source] + this.shiftX;
    this.centreY = this.scene.events.y[held.source] + this.shiftY;
    return this.core > 0 && this.xx > 0 && this.xx * this.yy > this.xy * this.xy && this.xx < Infinity;
  }

  private batchOf(node: Node): Batch {
    const { graph } = node;
    const varying = this.closed.isotropic
      ? [graph.variable("r2"), edgeSlot(node, "reach")]
      : [
          graph.variable("dx"),
          graph.variable("dy"),
          graph.variable("r2"),
          edgeSlot(node, "normalX"),
          edgeSlot(node, "normalY"),
        ];
    return new Batch(this.scene, node, varying);
  }

  private flush(held: Held, batch: Batch): void {
    const values = batch.run(held, this.pending);
    let magnitude = 0;
    for (let i = 0, count = this.pending; i < count; i++) magnitude += Math.abs(values[i]);
    this.magnitude += magnitude;
    this.sum += batch.total;
    this.pending = 0;
  }

  /** Queues the nodes of the edge from (x, y), an offset from the centre, by (ex, ey); `scale` weighs an isotropic one. */
  private queue(
    held: Held,
    batch: Batch,
    x: number,
    y: number,
    ex: number,
    ey: number,
    scale: number,
    normalX: number,
    normalY: number,
  ) {
    const { xx, xy, yy } = this;
    const { isotropic } = this.closed;
    const length2 = xx * ex * ex + 2 * xy * ex * ey + yy * ey * ey;
    const foot = -(xx * x * ex + xy * (x * ey + y * ex) + yy * y * ey) / length2;
    const cross = x * ey - y * ex;
    const height2 = ((cross * cross * (xx * yy - xy * xy)) / length2 + this.core) / length2;
    rule.place(-foot, 1 - foot, height2, this.scene.coarse ? "coarse" : "usual");
    const { positions, weights, count } = rule;
    const footX = x + foot * ex + this.shiftX;
    const footY = y + foot * ey + this.shiftY;
    for (let from = 0; from < count; from += BATCH_SIZE) {
      const to = Math.min(count, from + BATCH_SIZE);
      if (this.pending + to - from > BATCH_SIZE) this.flush(held, batch);
      const { inputs } = batch;
      const first = inputs[0];
      const second = inputs[1];
      for (let i = from, at = this.pending; i < to; i++, at++) {
        const dx = footX + positions[i] * ex;
        const dy = footY + positions[i] * ey;
        if (isotropic) {
          first[at] = dx * dx + dy * dy;
          second[at] = scale * weights[i];
        } else {
          first[at] = dx;
          second[at] = dy;
          inputs[2][at] = dx * dx + dy * dy;
          inputs[3][at] = normalX * weights[i];
          inputs[4][at] = normalY * weights[i];
        }
      }
      this.pending += to - from;
    }
  }

  private result(held: Held, batch: Batch): Estimate {
    this.flush(held, batch);
    const estimate = { value: this.sum, error: FLOW_ERROR * this.magnitude };
    this.sum = this.magnitude = 0;
    return estimate;
  }

  massIn(held: Held, shape: Shape): Estimate {
    if (!this.holds(held)) return this.otherwise.massIn(held, shape);
    const batch = (this.flowBatch ??= this.batchOf(this.closed.flow));
    for (const ring of shape) {
      for (let a = ring.length - 2, b = 0; b < ring.length; a = b, b += 2) {
        const x = ring[a] - this.centreX;
        const y = ring[a + 1] - this.centreY;
        const ex = ring[b] - ring[a];
        const ey = ring[b + 1] - ring[a + 1];
        const cross = x * ey - y * ex;
        // A centre that moves with a parameter has a flow even through an edge in line with it.
        const flows = this.closed.isotropic ? cross !== 0 : ex !== 0 || ey !== 0;
        if (flows) this.queue(held, batch, x, y, ex, ey, cross, ey, -ex);
      }
    }
    return this.result(held, batch);
  }

  massWithin(held: Held, radius: number): number {
    if (!this.holds(held)) return this.otherwise.massWithin?.(held, radius) ?? NaN;
    const batch = (this.flowBatch ??= this.batchOf(this.closed.flow));
    batch.inputs[0][0] = radius * radius;
    batch.inputs[1][0] = 2 * Math.PI * radius * radius;
    return batch.run(held, 1)[0];
  }

  along(held: Held, ax: number, ay: number, bx: number, by: number): Estimate {
    if (!this.holds(held)) return this.otherwise.along(held, ax, ay, bx, by);
    const { density, closed } = this;
    const batch = (this.densityBatch ??= this.batchOf(
      density.graph.make("multiply", density, edgeSlot(density, closed.isotropic ? "reach" : "normalX")),
    ));
    const length = Math.sqrt((bx - ax) ** 2 + (by - ay) ** 2);
    this.queue(held, batch, ax - this.centreX, ay - this.centreY, bx - ax, by - ay, length, length, 0);
    return this.result(held, batch);
  }
}
