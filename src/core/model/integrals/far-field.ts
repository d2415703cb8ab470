import { shapeArea, shapeBounds } from "../../geometry/shape";
import type { Box, Shape } from "../../geometry/types";
import type { Team } from "../../host";
import type { Estimate } from "../../numerics/quadrature";
import { ChebyshevBox } from "./chebyshev-box";
import { type Estimates, noEstimates } from "./term-integrals";

/** Weighted kernels, each around a source. */
export interface Plumes {
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The squared distance within which each kernel is as smooth as it is far away. */
  readonly cores: Float64Array;
  /** The sources whose weight is not 0. */
  readonly active: readonly number[];
  /** Adds to a grid those of the kernels that it can hold, and returns the others. */
  absorb(sources: readonly number[], grid: ChebyshevBox): number[];
  massIn(source: number, shape: Shape): Estimate;
}

/** A source must be this many half-widths from the middle of a box, along each axis, for the grid to converge fast. */
const SEPARATION = 2.6;
/** Fewer sources than this are integrated by edges sooner than a shape gets a grid of its own. */
const FEW_SOURCES = 6;
/** Each share of the shapes starts from all the sources, so a small job is not split finely. */
const sharesFor = (shapes: number) => Math.min(48, Math.ceil(Math.sqrt(shapes) / 10));

class Tree {
  private readonly boxes: readonly Box[];

  constructor(
    private readonly plumes: Plumes,
    private readonly shapes: readonly Shape[],
  ) {
    this.boxes = shapes.map(shapeBounds);
  }

  private boundsOf(members: readonly number[]): Box {
    let [x0, y0, x1, y1] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const member of members) {
      const box = this.boxes[member];
      x0 = Math.min(x0, box.x0);
      y0 = Math.min(y0, box.y0);
      x1 = Math.max(x1, box.x1);
      y1 = Math.max(y1, box.y1);
    }
    return { x0, y0, x1, y1 };
  }

  halves(members: readonly number[]): number[][] {
    const { x0, y0, x1, y1 } = this.boundsOf(members);
    const [low, high, middle] = x1 - x0 > y1 - y0 ? (["x0", "x1", x0 + x1] as const) : (["y0", "y1", y0 + y1] as const);
    const position = (member: number) => this.boxes[member][low] + this.boxes[member][high];
    const halves: number[][] = [[], []];
    for (const member of members) halves[Number(position(member) > middle)].push(member);
    if (halves.every((half) => half.length)) return halves;
    // One shape spans most of the box, and must be parted from the rest for the box to shrink.
    const size = (member: number) => this.boxes[member][high] - this.boxes[member][low];
    const largest = members.reduce((best, member) => (size(member) > size(best) ? member : best));
    return [[largest], members.filter((member) => member !== largest)];
  }

  /** Adds the sources that are smooth across the grid, and returns the others. */
  private sift(sources: readonly number[], grid: ChebyshevBox): number[] {
    const { plumes } = this;
    const { x, y, cores } = plumes;
    const { x0, y0, x1, y1 } = grid.box;
    const [halfWidth, halfHeight] = [(x1 - x0) / 2, (y1 - y0) / 2];
    const near: number[] = [];
    const distant: number[] = [];
    for (const source of sources) {
      const dx = Math.abs(x[source] - x0 - halfWidth);
      const dy = Math.abs(y[source] - y0 - halfHeight);
      const far =
        dx * dx + Math.max(0, dy - halfHeight) ** 2 + cores[source] >= (SEPARATION * halfWidth) ** 2 &&
        dy * dy + Math.max(0, dx - halfWidth) ** 2 + cores[source] >= (SEPARATION * halfHeight) ** 2;
      (far ? distant : near).push(source);
    }
    return near.concat(plumes.absorb(distant, grid));
  }

  descend(
    members: readonly number[],
    sources: readonly number[],
    report: (member: number, mass: Estimate) => void,
    parent?: ChebyshevBox,
  ) {
    const isLeaf = members.length === 1;
    const direct = parent && sources.length <= (isLeaf ? FEW_SOURCES : 0);
    const grid = direct ? parent : new ChebyshevBox(this.boundsOf(members), parent);
    const near = direct ? sources : this.sift(sources, grid);
    if (!isLeaf && near.length) {
      for (const half of this.halves(members)) this.descend(half, near, report, grid);
      return;
    }
    for (const member of members) {
      let [value, error] = [grid.integral(this.shapes[member]), 0];
      for (const source of near) {
        const mass = this.plumes.massIn(source, this.shapes[member]);
        value += mass.value;
        error += mass.error;
      }
      report(member, { value, error });
    }
  }
}

/**
 * The summed mass of all kernels in each shape, in n log n. Going down a tree of the shapes, a kernel is added to a box's
 * Chebyshev grid as soon as it is smooth across the box; only what is still near at the leaves is integrated by edges.
 */
export function massesInShapes(plumes: Plumes, shapes: readonly Shape[], team: Team): Estimates {
  const tree = new Tree(plumes, shapes);
  const solid = [...shapes.keys()].filter((index) => shapeArea(shapes[index]) > 0);
  const largestShare = Math.ceil(solid.length / sharesFor(solid.length)) || 1;
  const share = (members: number[]): number[][] =>
    members.length > largestShare ? tree.halves(members).flatMap(share) : [members];
  const shares = solid.length ? share(solid) : [];
  const rows = team.rows("Integrating over cells", shares.length, 2 * largestShare, (index, row) => {
    const slots = new Map(shares[index].map((member, slot) => [member, slot]));
    tree.descend(shares[index], plumes.active, (member, { value, error }) =>
      row.set([value, error], 2 * (slots.get(member) ?? 0)),
    );
  });
  const masses = noEstimates(shapes.length);
  shares.forEach((members, index) =>
    members.forEach((member, slot) => {
      masses.values[member] = rows[2 * (index * largestShare + slot)];
      masses.errors[member] = rows[2 * (index * largestShare + slot) + 1];
    }),
  );
  return masses;
}
