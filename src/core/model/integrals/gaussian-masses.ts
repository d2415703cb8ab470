import { marksFrom } from "../../catalog/marks";
import { boxArea, distanceToBox } from "../../geometry/box";
import { UNIT_SQUARE } from "../../geometry/region";
import type { Shape } from "../../geometry/types";
import { type Team, plainHost } from "../../host";
import { decay } from "../../numerics/decay";
import { Graph } from "../graph/node";
import { sceneOf } from "../sums/scene";
import { type TriggeredTerm, termsOf } from "../terms/terms";
import { type ChebyshevBox, GRID_SIZE, roughnessAlong } from "./integrand/chebyshev-box";
import { NOTHING_HELD, ofSource } from "./integrand/held";
import { Spread } from "./spreads/spread";
import { massesInShapes } from "./tree-code/tree-code";
import { NEGLIGIBLE, hidesPeak, isResolved, weightedKernels } from "./tree-code/weighted-kernels";

export interface Gaussians {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly sigma: Float64Array;
}

const graph = new Graph();
const variance = graph.make("power", graph.leaf({ kind: "source", of: { kind: "mark", name: "sigma" } }), 2);
const bell = graph.make("exp", graph.make("divide", graph.variable("r2"), graph.make("multiply", -2, variance)));
const [{ spread: BELL }] = termsOf(graph.leaf({ kind: "sum", over: "past", body: bell })) as TriggeredTerm[];
const PERIOD = { start: 0, end: 1 };

function bells({ x, y, sigma }: Gaussians): Spread {
  const window = { ...PERIOD, region: UNIT_SQUARE, hasSpace: true, hasTime: false };
  const field = () => {
    throw new Error("A Gaussian reads no field.");
  };
  const events = { t: new Float64Array(x.length), x, y, marks: marksFrom({ sigma }) };
  return new Spread(sceneOf(events, { window, values: new Float64Array(), field, host: plainHost() }), BELL, Infinity);
}

const height = (sigma: number) => 1 / (2 * Math.PI * sigma * sigma);

const [across, up] = [0, 1].map(() => new Float64Array(Math.sqrt(GRID_SIZE)));

/** Writes a Gaussian's factor along one axis, and returns the largest value. */
function fillFactor(values: Float64Array, nodes: Float64Array, centre: number, sigma: number): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) {
    const offset = (nodes[i] - centre) / sigma;
    largest = Math.max(largest, (values[i] = decay(0.5 * offset * offset)));
  }
  return largest;
}

function addFactors({ values }: ChebyshevBox, peak: number): void {
  for (let row = 0, at = 0; row < up.length; row++) {
    const factor = peak * up[row];
    for (let i = 0; i < across.length; i++) values[at++] += factor * across[i];
  }
}

/** To a fine grid, as the product of its factors along the axes. */
export function addGaussian(grid: ChebyshevBox, { x, y, sigma }: Gaussians, j: number, peak: number): void {
  fillFactor(across, grid.xs, x[j], sigma[j]);
  fillFactor(up, grid.ys, y[j], sigma[j]);
  addFactors(grid, peak);
}

/** The same if the grid can hold it, which it says. `tiny` is a share of the peak that may be lost. */
function absorbs(grid: ChebyshevBox, { x, y, sigma }: Gaussians, j: number, peak: number, tiny: number): boolean {
  const highest = decay(0.5 * (distanceToBox(x[j], y[j], grid.box) / sigma[j]) ** 2);
  if (highest <= tiny) return true;
  const mostAcross = fillFactor(across, grid.xs, x[j], sigma[j]);
  const mostUp = fillFactor(up, grid.ys, y[j], sigma[j]);
  const rough = Math.max(roughnessAlong(across) * mostUp, roughnessAlong(up) * mostAcross);
  const isHeld = !hidesPeak(highest, mostAcross * mostUp, tiny) && isResolved(rough, mostAcross * mostUp, tiny);
  if (isHeld) addFactors(grid, peak);
  return isHeld;
}

/** Σ weight · the mass of an isotropic Gaussian, in each shape. */
export function gaussianMasses(
  kernels: Gaussians & { readonly weight: Float64Array },
  shapes: readonly Shape[],
  team: Team,
) {
  const { weight, sigma } = kernels;
  const allowance = (NEGLIGIBLE * weight.reduce((sum, part) => sum + Math.abs(part), 0)) / weight.length;
  const peaks = weight.map((part, j) => part * height(sigma[j]));
  const absorb = (sources: readonly number[], grid: ChebyshevBox) =>
    sources.filter((j) => !absorbs(grid, kernels, j, peaks[j], allowance / Math.abs(peaks[j] * boxArea(grid.box))));
  const { values } = massesInShapes(
    { ...weightedKernels(bells(kernels), NOTHING_HELD, peaks, PERIOD, () => 0), absorb },
    shapes,
    team,
  );
  return values.map((mass) => Math.max(0, mass));
}

export function gaussianMassOfEach(kernels: Gaussians, shape: Shape): Float64Array {
  const { profile } = bells(kernels);
  return kernels.sigma.map((sigma, source) =>
    Math.max(0, height(sigma) * profile.massIn(ofSource(source), shape).value),
  );
}
