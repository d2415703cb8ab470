import { gaussLegendre } from "../../../numerics/quadrature-rules";

const LONGEST = 1.1;

const rulesOf = (...rules: [order: number, longest: number][]) =>
  rules.map(([order, longest]) => ({ longest, ...gaussLegendre(order) }));

/** With the longest panel, as a share of its distance from the kernel's singularity, that each rule takes. */
const RULES = {
  /** To about 1e-11. */
  usual: rulesOf([2, 0.012], [3, 0.07], [4, 0.2], [6, 0.55], [8, LONGEST]),
  /** To about 1e-6. */
  coarse: rulesOf([2, 0.15], [3, 0.5], [4, LONGEST]),
  /** Even short panels get the highest order. */
  thorough: rulesOf([8, LONGEST]),
};
const LEAST_HEIGHT = 1e-13;

/** Of the flow through each edge by the usual rule, which largely cancels between edges. */
export const FLOW_ERROR = 1e-11;

/** The most nodes that one call can add. */
const MAX_EDGE_NODES = 800;

/**
 * Quadrature nodes along an edge for a function that is singular only at a point near it: panels grow with their
 * distance from that point, so an event a hair from the edge costs only a logarithm more.
 */
export class EdgeRule {
  /** Along the edge from the foot of the perpendicular, in units of the edge's length. */
  readonly positions = new Float64Array(MAX_EDGE_NODES);
  readonly weights = new Float64Array(MAX_EDGE_NODES);
  count = 0;

  private rules = RULES.usual;

  /** Places nodes between two positions, for a singularity at squared height `height2` above the foot. */
  place(from: number, to: number, height2: number, accuracy: keyof typeof RULES): void {
    this.count = 0;
    this.rules = accuracy === "usual" ? RULES.usual : accuracy === "coarse" ? RULES.coarse : RULES.thorough;
    const squared = Math.max(height2, LEAST_HEIGHT ** 2);
    if (from >= 0) this.march(from, to, squared, 1);
    else if (to <= 0) this.march(-to, -from, squared, -1);
    else if ((to - from) ** 2 <= 0.5 * squared) this.panel(from, to - from, 0.7 * Math.sqrt(squared), 1);
    else {
      this.march(0, to, squared, 1);
      this.march(0, -from, squared, -1);
    }
  }

  private march(from: number, to: number, height2: number, direction: number): void {
    while (from < to) {
      const distance = Math.sqrt(from * from + height2);
      const last = to - from <= LONGEST * distance;
      const length = last ? to - from : LONGEST * distance;
      this.panel(from, length, distance, direction);
      from = last ? to : from + length;
    }
  }

  private panel(from: number, length: number, distance: number, direction: number): void {
    const { rules, positions, weights, count } = this;
    let choice = 0;
    while (choice < rules.length - 1 && length > rules[choice].longest * distance) choice++;
    const { nodes, weights: shares } = rules[choice];
    const half = length / 2;
    for (let i = 0; i < nodes.length; i++) {
      positions[count + i] = direction * (from + half + half * nodes[i]);
      weights[count + i] = half * shares[i];
    }
    this.count += nodes.length;
  }
}
