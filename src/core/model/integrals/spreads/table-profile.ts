// The mass of an isotropic kernel in a polygon by the divergence theorem (Meyer and Held 2014, Annals of Applied
// Statistics 8, 1612, supplement B).
import type { Shape } from "../../../geometry/types";
import type { CumulativeTable } from "../../../numerics/cumulative-table";
import { type Estimate, breaksBetween } from "../../../numerics/quadrature";
import { countBelow } from "../../../numerics/sorted";
import { oncePer } from "../../graph/traverse";
import { type Scene, extentOf } from "../../sums/scene";
import type { Held } from "../integrand/held";
import type { Integrand } from "../integrand/integrand";
import { tablesAlong } from "../integrand/tables";
import { EdgeRule } from "./edge-rule";
import type { Profile } from "./profile";

const rule = new EdgeRule();

const radiusAt = (position: number, length2: number, height2: number) =>
  Math.sqrt(length2 * (position * position + height2));

/** Along an edge: the flow F(r)/r², or the kernel itself. */
type AlongEdge = "flow" | "density";

function ruleSum(table: CumulativeTable, reading: AlongEdge, length2: number, height2: number): number {
  const { positions, weights, count } = rule;
  let sum = 0;
  for (let i = 0; i < count; i++) {
    const r = radiusAt(positions[i], length2, height2);
    sum += weights[i] * (reading === "flow" ? table.at(r) / (r * r) : table.density(r) / r);
  }
  return sum;
}

export const radialSpan = (scene: Scene, reach: number) => ({ least: 1e-14 * extentOf(scene), most: reach });

export const radialProfile = (integrand: Integrand, reach: number) =>
  new TableProfile(integrand.scene, tablesAlong(integrand, "distance", radialSpan(integrand.scene, reach)));

/** The distance beyond which a kernel has no mass left, to the last digits. */
const spentAt = oncePer((table: CumulativeTable) => {
  const totals = table.edges.map((edge) => table.at(edge));
  const slack = 1e-14 * totals.reduce((most, total) => Math.max(most, Math.abs(total)), 0);
  const last = totals.findLastIndex((total) => !(Math.abs(total - totals[totals.length - 1]) <= slack));
  return table.edges[last + 1] ?? Infinity;
});

/** Any function of distance: with F(r) = ∫f·r tabulated, its mass in a shape is ∮ F dθ. */
export class TableProfile implements Profile {
  constructor(
    private readonly scene: Scene,
    private readonly table: (held: Held) => CumulativeTable,
  ) {}

  /** The mean along an edge, which is split where it passes from one piece of the table to the next. */
  private mean(held: Held, table: CumulativeTable, ax: number, ay: number, bx: number, by: number, reading: AlongEdge) {
    const { events } = this.scene;
    const x = ax - events.x[held.source];
    const y = ay - events.y[held.source];
    const ex = bx - ax;
    const ey = by - ay;
    const length2 = ex * ex + ey * ey;
    const foot = -(x * ex + y * ey) / length2;
    const height2 = ((x * ey - y * ex) / length2) ** 2;
    const nearest = radiusAt(Math.max(0, -foot, foot - 1), length2, height2);
    const farthest = radiusAt(Math.max(foot, 1 - foot), length2, height2);
    const first = countBelow(table.edges, nearest);
    // A piece of the table is a polynomial of high degree, however short the stretch that crosses it.
    if (!(table.edges[first] < farthest)) {
      rule.place(-foot, 1 - foot, height2, farthest - nearest > table.widthAt(nearest) / 20 ? "thorough" : "usual");
      return ruleSum(table, reading, length2, height2);
    }
    const cuts: number[] = [];
    for (let k = first; table.edges[k] < farthest; k++) {
      const position = Math.sqrt(table.edges[k] ** 2 / length2 - height2);
      cuts.push(-position, position);
    }
    const breaks = breaksBetween(-foot, 1 - foot, cuts);
    let sum = 0;
    for (let k = 1; k < breaks.length; k++) {
      rule.place(breaks[k - 1], breaks[k], height2, "thorough");
      sum += ruleSum(table, reading, length2, height2);
    }
    return sum;
  }

  massIn(held: Held, shape: Shape): Estimate {
    const table = this.table(held);
    const { events } = this.scene;
    const [x, y] = [events.x[held.source], events.y[held.source]];
    const spent = spentAt(table);
    const whole = table.at(spent);
    let value = 0;
    let magnitude = 0;
    for (const ring of shape) {
      // Edges beyond the kernel count only by the angle that they span, so a run of them is taken at once.
      let run = -1;
      for (let a = ring.length - 2, b = 0; b <= ring.length; a = b, b += 2) {
        const isLast = b === ring.length;
        const u = ring[a] - x;
        const v = ring[a + 1] - y;
        const ex = isLast ? 0 : ring[b] - ring[a];
        const ey = isLast ? 0 : ring[b + 1] - ring[a + 1];
        const clear = spent + Math.abs(ex) + Math.abs(ey);
        const isBeyond = !isLast && u * u + v * v > clear * clear;
        if (run >= 0) {
          const along = u * (ring[run] - x) + v * (ring[run + 1] - y);
          if (!isBeyond || along <= 0) {
            const flow = whole * Math.atan2((ring[run] - x) * v - (ring[run + 1] - y) * u, along);
            value += flow;
            magnitude += Math.abs(flow);
            run = -1;
          }
        }
        const cross = u * ey - v * ex;
        if (isBeyond && run < 0) run = a;
        if (isBeyond || cross === 0) continue;
        const flow = cross * this.mean(held, table, ring[a], ring[a + 1], ring[b], ring[b + 1], "flow");
        value += flow;
        magnitude += Math.abs(flow);
      }
    }
    return { value, error: 1e-10 * magnitude + 2 * Math.PI * table.error };
  }

  massWithin(held: Held, radius: number): number {
    return 2 * Math.PI * this.table(held).at(radius);
  }

  along(held: Held, ax: number, ay: number, bx: number, by: number): Estimate {
    const table = this.table(held);
    const mean = this.mean(held, table, ax, ay, bx, by, "density");
    const value = mean * Math.hypot(bx - ax, by - ay);
    return { value, error: value && table.error && Math.abs((value * table.error) / table.at(Infinity)) };
  }
}
