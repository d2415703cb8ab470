import { boxDiagonal, boxHalves, distanceToBox } from "../../geometry/box";
import { clipToBox } from "../../geometry/clip";
import { shapeBounds } from "../../geometry/shape";
import type { Box, Shape } from "../../geometry/types";
import { ChebyshevBox, roughness } from "../integrals/integrand/chebyshev-box";
import { type Gaussians, addGaussian } from "../integrals/gaussian-masses";

/** Of a grid's last coefficients against its values; the error itself is some twenty times smaller. */
const TOLERANCE = 1e-5;
/** In standard deviations: no wider tile can show a kernel, and no kernel matters from further away. */
const [WIDEST, REACH] = [6, 8];
const DEEPEST = 60;

/** A value below this share of the largest in its tile has too few digits. */
const LEAST_SHARE = 0.01;

/**
 * A sum of Gaussians as Chebyshev interpolants on tiles, each made when it is first needed. It pays where the same sum
 * is asked for its values or integrals over and over, as in a test's simulations.
 */
export class Tile {
  private content?: ChebyshevBox | readonly Tile[];
  private largest = 0;

  /** Values below `negligible` need no relative accuracy. `near` lists the kernels that may reach the box. */
  constructor(
    private readonly sum: { readonly kernels: Gaussians; readonly peaks: Float64Array; readonly negligible: number },
    private readonly box: Box,
    private readonly near: readonly number[] = [...sum.kernels.x.keys()],
    private readonly depth = 0,
  ) {}

  private interpolant(near: readonly number[]): ChebyshevBox | undefined {
    const { kernels, peaks, negligible } = this.sum;
    const grid = new ChebyshevBox(this.box);
    for (const j of near) addGaussian(grid, kernels, j, peaks[j]);
    this.largest = Math.max(negligible, ...grid.values);
    return roughness(grid.values) <= TOLERANCE * this.largest || this.depth >= DEEPEST ? grid : undefined;
  }

  private build(): ChebyshevBox | Tile[] {
    const { sum, box, depth } = this;
    const { x, y, sigma } = sum.kernels;
    const near = this.near.filter((j) => distanceToBox(x[j], y[j], box) < REACH * sigma[j]);
    const mayHidePeak = depth < DEEPEST && near.some((j) => WIDEST * sigma[j] < boxDiagonal(box));
    return (
      (!mayHidePeak && this.interpolant(near)) || boxHalves(box).map((half) => new Tile(sum, half, near, depth + 1))
    );
  }

  /** Gives nothing outside the tile, or where the value would have fewer than four digits. */
  valueAt(x: number, y: number): number | undefined {
    const { x0, y0, x1, y1 } = this.box;
    if (!(x >= x0 && x <= x1 && y >= y0 && y <= y1)) return undefined;
    const content = (this.content ??= this.build());
    if (!(content instanceof ChebyshevBox)) return content[0].valueAt(x, y) ?? content[1].valueAt(x, y);
    const value = content.valueAt(x, y);
    return value > LEAST_SHARE * this.largest ? value : undefined;
  }

  /** Over the part of the shape that lies in the tile. */
  integral(shape: Shape, bounds = shapeBounds(shape)): number {
    const { box } = this;
    if (!(bounds.x0 < box.x1 && box.x0 < bounds.x1 && bounds.y0 < box.y1 && box.y0 < bounds.y1)) return 0;
    const content = (this.content ??= this.build());
    if (!(content instanceof ChebyshevBox))
      return content[0].integral(shape, bounds) + content[1].integral(shape, bounds);
    const isInside = bounds.x0 >= box.x0 && bounds.x1 <= box.x1 && bounds.y0 >= box.y0 && bounds.y1 <= box.y1;
    return content.integral(isInside ? shape : clipToBox(shape, box)).value;
  }
}
