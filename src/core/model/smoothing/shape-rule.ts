import { edgesOf, type Edge } from "../../geometry/edges";
import type { Shape } from "../../geometry/types";
import type { Rule } from "../../numerics/quadrature-rules";

export interface PlaneRule {
  readonly x: number[];
  readonly y: number[];
  readonly weights: number[];
}

const heightAt = ([ax, ay, bx, by]: Edge, x: number) => ay + ((by - ay) * (x - ax)) / (bx - ax);

/** Adds a product rule on each trapezoid of the shape, so that every node lies inside it. */
export function addShapeRule(shape: Shape, { nodes, weights }: Rule, into: PlaneRule): void {
  const edges = edgesOf(shape);
  const cuts = [...new Set(edges.map(([ax]) => ax))].sort((a, b) => a - b);
  for (let slab = 1; slab < cuts.length; slab++) {
    const [left, right] = [cuts[slab - 1], cuts[slab]];
    const middle = (left + right) / 2;
    const crossing = edges
      .filter(([ax, , bx]) => Math.min(ax, bx) <= left && Math.max(ax, bx) >= right)
      .sort((a, b) => heightAt(a, middle) - heightAt(b, middle));
    for (let k = 1; k < crossing.length; k += 2) {
      nodes.forEach((across, i) => {
        const x = middle + (across * (right - left)) / 2;
        const [bottom, top] = [heightAt(crossing[k - 1], x), heightAt(crossing[k], x)];
        nodes.forEach((up, j) => {
          into.x.push(x);
          into.y.push((bottom + top + up * (top - bottom)) / 2);
          into.weights.push((weights[i] * weights[j] * (right - left) * (top - bottom)) / 4);
        });
      });
    }
  }
}
