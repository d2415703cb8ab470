import { max } from "d3-array";
import { Needs, type Node, PER_SOURCE, needsAny } from "../../graph/node";
import { streamline, streamlineForTables, tabledPowersOf } from "../../graph/streamline";
import { inputsOf, memoised, substitute, within } from "../../graph/traverse";
import type { Precision } from "../../simd/lanes";
import { type Loop, compileLoop } from "../../simd/loop";
import { useTables } from "../../simd/power-tables";
import { SCRATCH_SIZE, memoryNumbers, memorySingles } from "../../../numerics/wasm";
import { allSuitSingles, dithered, suitsSingles } from "../../simd/singles";
import { type Scene, fixedValue, sourcesFrom } from "../../sums/scene";
import { type ChebyshevBox, GRID_SIZE } from "../integrand/chebyshev-box";

/** A sum below this share of the largest input may have lost terms that underflow a single. */
const LEAST_SINGLE_SUM = 1e-28;

/** A weighted function of distance, in coordinates from a grid's corner: one single holds those well enough. */
const generated = memoised((density) => {
  const { graph } = density;
  const slot = (name: string, needs: number) => graph.leaf({ kind: "slot", name, needs });
  const [weight, ...source] = ["weight", "source x", "source y"].map((name) => slot(name, Needs.source));
  const node = ["node x", "node y"].map((name) => slot(name, Needs.r2));
  const r2 = graph.sum(node.map((at, axis) => graph.make("power", graph.make("subtract", at, source[axis]), 2)));
  const [inSingles, inDoubles] = [streamlineForTables, streamline].map((arranged) => {
    const weighted = arranged(graph.make("multiply", weight, density));
    const body = substitute(weighted, (part) => (part === graph.variable("r2") ? r2 : undefined));
    return { body, held: inputsOf([weighted], within(PER_SOURCE)).filter(within(PER_SOURCE)) };
  });
  const held = [...new Set([...inSingles.held, ...inDoubles.held])];
  const [columns, fixed] = [true, false].map((varies) =>
    held.filter((part) => needsAny(part, Needs.source) === varies),
  );
  const inputs = { varying: [...source, ...columns], uniform: [...node, ...fixed] };
  const tabled = tabledPowersOf([inSingles.body], within(PER_SOURCE));
  const loops: Partial<Record<Precision, Loop>> = {};
  const loopIn = (precision: Precision) =>
    (loops[precision] ??=
      precision === "single"
        ? compileLoop([inSingles.body], { ...inputs, tabled }, precision)
        : compileLoop([inDoubles.body], inputs));
  return { weight, columns, fixed, exponents: tabled.map(({ args }) => args[1]), loopIn };
});

/** Sums many kernels at each node of a grid, in single precision where their sizes allow. */
export class GridSum {
  private readonly columns: readonly Float64Array[];
  private readonly exponents: readonly number[];
  private readonly loopIn: (precision: Precision) => Loop;
  /** For each node of a grid: its place, the parameters and its sum. */
  private readonly scalars: Record<Precision, Float64Array>;
  private readonly width: number;
  private readonly stride: number;
  private readonly leastInSingles: number;

  constructor(
    private readonly scene: Scene,
    density: Node,
    weights: Float64Array,
  ) {
    const { weight, columns, fixed, exponents, loopIn } = generated(density);
    this.exponents = exponents.map((node) => fixedValue(scene, node));
    const sources = sourcesFrom(scene.events, scene, new Map([[weight, weights]]));
    const values = fixed.map((node) => fixedValue(scene, node));
    const width = values.length + 3;
    const table = (round: typeof dithered) =>
      new Float64Array(GRID_SIZE * width).map((_, at) => round(values[(at % width) - 2] ?? 0, Math.floor(at / width)));
    [this.columns, this.loopIn, this.width] = [columns.map((node) => sources.column(node)), loopIn, width];
    this.scalars = { double: table((value) => value), single: table(dithered) };
    this.stride = 8 * (Math.floor(SCRATCH_SIZE / 64 / (columns.length + 3)) | 1);
    const largest = [values, ...this.columns].map((column) => max(column, Math.abs) ?? 0);
    const suits = values.every(suitsSingles) && this.columns.every(allSuitSingles);
    this.leastInSingles = suits ? LEAST_SINGLE_SUM * Math.max(1, ...largest) : Infinity;
  }

  add(chosen: readonly number[], grid: ChebyshevBox): void {
    const most = this.stride - 4;
    for (let from = 0; from < chosen.length; from += most) {
      const some = chosen.length > most ? chosen.slice(from, from + most) : chosen;
      if (this.leastInSingles === Infinity || !this.tryAdd(some, grid, "single")) this.tryAdd(some, grid, "double");
    }
  }

  private tryAdd(chosen: readonly number[], { box, xs, ys, values }: ChebyshevBox, precision: Precision): boolean {
    const { columns, stride, width } = this;
    const { x, y } = this.scene.events;
    const isSingle = precision === "single";
    if (isSingle && !useTables(this.exponents, precision)) return false;
    const numbers = memoryNumbers();
    const [rows, step] = isSingle ? [memorySingles(), 2 * stride] : [numbers, stride];
    gather(x, chosen, box.x0, rows, step);
    gather(y, chosen, box.y0, rows, 2 * step);
    for (let k = 0; k < columns.length; k++) gather(columns[k], chosen, 0, rows, (k + 3) * step);
    const first = stride * (columns.length + 3);
    numbers.set(this.scalars[precision], first);
    for (let row = 0, at = first; row < ys.length; row++) {
      for (let i = 0; i < xs.length; i++, at += width) {
        numbers[at] = xs[i] - box.x0;
        numbers[at + 1] = ys[row] - box.y0;
      }
    }
    this.loopIn(precision).atEach(values.length, chosen.length, stride, first);
    const sums = first + width - 1;
    for (let node = 0; isSingle && node < values.length; node++) {
      const size = Math.abs(numbers[sums + node * width]);
      if (!(size > this.leastInSingles && size < Infinity)) return false;
    }
    for (let node = 0; node < values.length; node++) values[node] += numbers[sums + node * width];
    return true;
  }
}

function gather(
  column: Float64Array,
  chosen: readonly number[],
  origin: number,
  into: Float32Array | Float64Array,
  at: number,
): void {
  for (let k = 0; k < chosen.length; k++) into[at + k] = column[chosen[k]] - origin;
}
