// Integrals over each of millions of raster cells: a smooth function is interpolated once over a rectangle of them.
import { boxShape, shapeBounds } from "../../../geometry/shape";
import type { Box, Shape } from "../../../geometry/types";
import type { Estimate } from "../../../numerics/quadrature";
import { nodesUnder } from "../../graph/traverse";
import { block } from "../../sums/block";
import { ChebyshevBox, GRID_SIZE, roughness } from "../integrand/chebyshev-box";
import { type Estimates, addScaled } from "../integrand/estimates";
import { NOTHING_HELD } from "../integrand/held";
import type { Integrand } from "../integrand/integrand";
import { jumpsIn } from "../integrand/jumps";
import { PeakSearch } from "../integrand/peaks";
import type { RasterRun } from "../integrand/raster-runs";

const [SMOOTH, CREASED] = [1e-8, 1e-5];

/** How the plane's area compares with the run's own, by central differences. */
function areaScale({ toPlane }: RasterRun, a: number, b: number, step: number): number {
  if (!toPlane) return 1;
  const [east, west, north, south] = [
    toPlane(a + step, b),
    toPlane(a - step, b),
    toPlane(a, b + step),
    toPlane(a, b - step),
  ];
  return (
    Math.abs((east[0] - west[0]) * (north[1] - south[1]) - (east[1] - west[1]) * (north[0] - south[0])) /
    (4 * step * step)
  );
}

/** Writes the integral of a function of place over each cell of a run. `inShape` takes a cell in which it is not smooth. */
export function writeRunMasses(
  integrand: Integrand,
  run: RasterRun,
  inShape: (shape: Shape) => Estimate,
  into: Estimates,
): void {
  const peaks = new PeakSearch(integrand);
  const tolerance = hasCreases(integrand) ? CREASED : SMOOTH;
  const width = run.xEdges.length - 1;
  const step = 1e-5 * Math.max(-run.xEdges[0], run.xEdges[width], -run.yEdges[0], run.yEdges[run.yEdges.length - 1]);
  const interpolant = (box: Box): ChebyshevBox | undefined => {
    const where = block(shapeBounds(run.inPlane(boxShape(box))), { start: 0, end: 0 });
    if (jumpsIn(integrand, NOTHING_HELD, where) || peaks.mayHidePeak(NOTHING_HELD, where)) return undefined;
    const grid = new ChebyshevBox(box);
    const { values } = grid;
    const { x, y } = grid.points();
    for (let at = 0; at < GRID_SIZE; at++) {
      const [a, b] = [x[at], y[at]];
      [integrand.x[at], integrand.y[at]] = run.toPlane?.(a, b) ?? [a, b];
      values[at] = areaScale(run, a, b, step);
    }
    const samples = integrand.values(NOTHING_HELD, GRID_SIZE);
    values.forEach((scale, at) => (values[at] = scale * samples[at]));
    return roughness(values) <= tolerance * Math.max(...values.map(Math.abs)) ? grid : undefined;
  };
  const fill = (west: number, east: number, south: number, north: number): void => {
    const [xEdges, yEdges] = [run.xEdges.subarray(west, east + 1), run.yEdges.subarray(south, north + 1)];
    const box = { x0: xEdges[0], x1: run.xEdges[east], y0: yEdges[0], y1: run.yEdges[north] };
    const [columns, rows] = [east - west, north - south];
    const grid = interpolant(box);
    if (grid) grid.writeCellIntegrals(xEdges, yEdges, into.values.subarray(south * width + west), width);
    else if (columns * rows === 1) addScaled(into, south * width + west, 1, inShape(run.inPlane(boxShape(box))));
    else if (columns > rows) {
      fill(west, west + (columns >> 1), south, north);
      fill(west + (columns >> 1), east, south, north);
    } else {
      fill(west, east, south, south + (rows >> 1));
      fill(west, east, south + (rows >> 1), north);
    }
  };
  fill(0, width, 0, run.yEdges.length - 1);
}

/** Whether it reads a `distance` or a `kriged` surface, whose creases no interval arithmetic finds. */
export const hasCreases = ({ scene, node }: Integrand) =>
  nodesUnder([node]).some(({ leaf }) => leaf?.kind === "field" && scene.field(leaf.call).kind === "surface");
