import type { Points } from "../../geometry/types";
import { rowsInBlocks } from "../../host";
import { Mixture } from "./mixture";
import { KernelField } from "./smooth-field";
import type { Smoother } from "./smoother";

/** Of 12 bytes each. Rows beyond this are summed afresh each time. */
const MOST_ENTRIES = 1.5e7;

interface SparseRow {
  readonly kernels: Uint32Array;
  readonly values: Float64Array;
}

function weighed({ kernels, values }: SparseRow, weights: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < kernels.length; k++) sum += values[k] * weights[kernels[k]];
  return sum;
}

/** Makes fields for many sets of weights, each at most 1, that will all be asked for their values at `points`. */
export function reweigher(smoother: Smoother, points: Points): (weights: Float64Array) => KernelField {
  const { kernels, tree, team, edge } = smoother;
  const { exact, grid } = new Mixture(tree, kernels.factors);
  if (edge ?? grid) return (weights) => new KernelField(smoother, weights);

  const { x, y, t } = points;
  const rows = new Array<SparseRow | undefined>(x.length);
  let entries = 0;
  // A row is the same whether it was kept or not, so threads may keep different ones.
  function rowAt(i: number): SparseRow {
    exact.at(x[i], y[i] / kernels.stretch, t[i]);
    const row = { kernels: exact.found.slice(0, exact.count), values: exact.terms.slice(0, exact.count) };
    if ((entries += exact.count) < MOST_ENTRIES) rows[i] = row;
    return row;
  }
  const product = (weights: Float64Array) =>
    rowsInBlocks(team, "Declustering", { count: x.length, blockSize: 256 }, (from, to, block) => {
      for (let i = from; i < to; i++) {
        block[i - from] = weighed(rows[i] ?? rowAt(i), weights);
      }
    });
  return (weights) => new KernelField(smoother, weights, { points, values: product(weights) });
}
