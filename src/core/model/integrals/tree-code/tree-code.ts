// A tree code (Barnes and Hut 1986, Nature 324, 446) whose far field is interpolated at Chebyshev points, as in the
// black-box fast multipole method (Fong and Darve 2009, Journal of Computational Physics 228, 8712).
import { type KdNode, treeOfBoxes } from "../../../geometry/kd-tree";
import { shapeArea, shapeBounds } from "../../../geometry/shape";
import type { Box, Shape } from "../../../geometry/types";
import type { Team } from "../../../host";
import type { Estimate } from "../../../numerics/quadrature";
import { type Estimates, noEstimates } from "../integrand/estimates";
import { ChebyshevBox } from "../integrand/chebyshev-box";

/** Weighted kernels, each around a source. */
export interface WeightedKernels {
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The squared distance within which each kernel is as smooth as it is far away. */
  readonly cores: Float64Array;
  /** The sources whose weight is not 0. */
  readonly active: readonly number[];
  /** The grid that they need. */
  readonly grid: keyof typeof SEPARATION;
  /** Adds to a grid those of the kernels that it can hold, and returns the others. */
  absorb(sources: readonly number[], grid: ChebyshevBox): number[];
  massIn(source: number, shape: Shape): Estimate;
}

/** A source must be this many half-widths from the middle of a box, along each axis, for the grid to converge fast. */
const SEPARATION = { fine: 2.6, coarse: 1.9 };
/** So few distant sources are not worth a grid: at a leaf they are integrated by edges, and above one passed down. */
const [FEW_AT_LEAF, FEW_ABOVE] = [3, 10];
/** Each share of the shapes starts from all the sources, so a small job is not split finely. */
const sharesFor = (shapes: number) => Math.min(48, Math.ceil(Math.sqrt(shapes) / 10));

/** Parts the sources that are smooth across a box from those that are near it. */
function partByDistance({ x, y, cores, grid }: WeightedKernels, sources: readonly number[], { x0, y0, x1, y1 }: Box) {
  const halfWidth = (x1 - x0) / 2;
  const halfHeight = (y1 - y0) / 2;
  const leastAcross = (SEPARATION[grid] * halfWidth) ** 2;
  const leastUp = (SEPARATION[grid] * halfHeight) ** 2;
  const near: number[] = [];
  const distant: number[] = [];
  // Made first: V8 compiles the loop during a first, long call, and would leave that code again on every later one.
  const parts = { near, distant };
  for (let i = 0; i < sources.length; i++) {
    const source = sources[i];
    const dx = Math.abs(x[source] - x0 - halfWidth);
    const dy = Math.abs(y[source] - y0 - halfHeight);
    // The positive parts, without a branch that could not be predicted.
    const gapX = 0.5 * (dx - halfWidth + Math.abs(dx - halfWidth));
    const gapY = 0.5 * (dy - halfHeight + Math.abs(dy - halfHeight));
    const core = cores[source];
    if (+(dx * dx + gapY * gapY + core >= leastAcross) & +(dy * dy + gapX * gapX + core >= leastUp))
      distant.push(source);
    else near.push(source);
  }
  return parts;
}

/**
 * The summed mass of all kernels in each shape, in n log n. Going down a tree of the shapes, a kernel is added to a box's
 * Chebyshev grid as soon as it is smooth across the box; only what is still near at the leaves is integrated by edges.
 */
export function massesInShapes(kernels: WeightedKernels, shapes: readonly Shape[], team: Team): Estimates {
  const solid = [...shapes.keys()].filter((index) => shapeArea(shapes[index]) > 0);
  const tree = treeOfBoxes(solid.map((index) => shapeBounds(shapes[index])));
  const largestShare = Math.ceil(solid.length / sharesFor(solid.length)) || 1;
  const share = (node: KdNode<Box>): KdNode<Box>[] =>
    node.children && node.to - node.from > largestShare ? node.children.flatMap(share) : [node];
  const shares = solid.length ? share(tree.root) : [];
  const rows = team.rows("Integrating over cells", shares.length, 2 * largestShare, (index, row) => {
    const descend = (node: KdNode<Box>, sources: readonly number[], parent?: ChebyshevBox): void => {
      const parts = partByDistance(kernels, sources, node);
      const keeps = parent && parts.distant.length <= (node.children ? FEW_ABOVE : FEW_AT_LEAF);
      const grid = keeps ? parent : new ChebyshevBox(node, parent ?? kernels.grid);
      const near = keeps ? sources : parts.near.concat(kernels.absorb(parts.distant, grid));
      if (node.children && near.length) return node.children.forEach((child) => descend(child, near, grid));
      for (let rank = node.from; rank < node.to; rank++) {
        const shape = shapes[solid[tree.order[rank]]];
        let { value, error } = grid.integral(shape);
        for (const source of near) {
          const mass = kernels.massIn(source, shape);
          value += mass.value;
          error += mass.error;
        }
        row.set([value, error], 2 * (rank - shares[index].from));
      }
    };
    descend(shares[index], kernels.active);
  });
  const masses = noEstimates(shapes.length);
  shares.forEach(({ from, to }, index) => {
    for (let rank = from, at = 2 * index * largestShare; rank < to; rank++) {
      masses.values[solid[tree.order[rank]]] = rows[at++];
      masses.errors[solid[tree.order[rank]]] = rows[at++];
    }
  });
  return masses;
}
