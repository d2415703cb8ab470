import { shapeArea } from "../../../geometry/shape";
import type { Box, Shape } from "../../../geometry/types";
import { Chebyshev, chebyshevBasis } from "../../../numerics/chebyshev";
import type { Estimate } from "../../../numerics/quadrature";
import { gaussLegendre } from "../../../numerics/quadrature-rules";

/** A grid of `order` by `order` Chebyshev points, with space to work in. */
class GridRule extends Chebyshev {
  readonly scratch = new Float64Array(this.order ** 2);
  readonly matrix = new Float64Array(this.order ** 2);
  readonly across = new Float64Array(this.order + 1);
  readonly up = new Float64Array(this.order);
  /** With the longest edge that each takes, in widths of the box: a short edge needs fewer nodes. */
  readonly edgeRules = [0.03, 0.12, 0.35, Infinity].map((longest, k) => ({
    longest,
    ...gaussLegendre(Math.max(2, this.order / 2 - 2 + k)),
  }));

  /** Multiplies each row by a matrix and transposes, so that two calls treat both axes. */
  applyToRows(matrix: Float64Array, values: Float64Array, into: Float64Array): Float64Array {
    const { order } = this;
    // Two rows by two, which halves the reading.
    for (let row = 0; row < order; row += 2) {
      for (let k = 0; k < order; k += 2) {
        let a = 0;
        let b = 0;
        let c = 0;
        let d = 0;
        for (let m = k * order, v = row * order, end = v + order; v < end; m++, v++) {
          a += matrix[m] * values[v];
          b += matrix[m] * values[v + order];
          c += matrix[m + order] * values[v];
          d += matrix[m + order] * values[v + order];
        }
        const at = k * order + row;
        into[at] = a;
        into[at + 1] = b;
        into[at + order] = c;
        into[at + order + 1] = d;
      }
    }
    return into;
  }

  /** From coefficients on [low, high] to values at the points; it stays until the next call. */
  evaluationMatrix(low: number, high: number, points: Float64Array): Float64Array {
    const { order, matrix } = this;
    for (let k = 0, at = 0; k < order; k++, at += order) {
      const z = (2 * points[k] - low - high) / (high - low);
      matrix[at] = 1;
      matrix[at + 1] = z;
      for (let i = at + 2; i < at + order; i++) matrix[i] = 2 * z * matrix[i - 1] - matrix[i - 2];
    }
    return matrix;
  }
}

/** Orders are even. */
const RULES = { fine: new GridRule(10), coarse: new GridRule(8) };
const ORDER = RULES.fine.order;
/** Of a fine grid. */
export const GRID_SIZE = ORDER * ORDER;

const POOL_SIZE = 2 ** 13;
let [pool, pooled] = [new ArrayBuffer(0), POOL_SIZE];

/** A small array with a buffer of its own costs more to make than to use. */
function allocate(length: number): Float64Array {
  if (pooled + length > POOL_SIZE) [pool, pooled] = [new ArrayBuffer(8 * POOL_SIZE), 0];
  pooled += length;
  return new Float64Array(pool, 8 * (pooled - length), length);
}

/** ∫T₀, ∫T₁, … at z, given the polynomials there up to one degree higher. */
const antiderivative = (basis: Float64Array, i: number) =>
  i < 2 ? basis[i + 1] / (1 + 3 * i) : (basis[i + 1] / (i + 1) - basis[i - 1] / (i - 1)) / 2;

/** For each interval between edges, the integrals over it of the polynomials of the whole range. */
function intervalIntegrals(edges: Float64Array): Float64Array {
  const [low, high] = [edges[0], edges[edges.length - 1]];
  const totals = new Float64Array(edges.length * ORDER);
  const basisX = RULES.fine.across;
  edges.forEach((edge, k) => {
    chebyshevBasis((2 * (edge - low)) / (high - low) - 1, basisX);
    for (let i = 0; i < ORDER; i++) totals[k * ORDER + i] = (antiderivative(basisX, i) * (high - low)) / 2;
  });
  return totals.subarray(ORDER).map((total, at) => total - totals[at]);
}

/** Of a series of order 8 or 10 whose rows start at T₁(u). Written out, so that the polynomials stay in registers. */
function seriesAt(series: Float64Array, order: number, u: number, v: number): number {
  const t2 = 2 * u * u - 1;
  const t3 = 2 * u * t2 - u;
  const t4 = 2 * t2 * t2 - 1;
  const t5 = 2 * t2 * t3 - u;
  const t6 = 2 * t3 * t3 - 1;
  const t7 = 2 * t3 * t4 - u;
  const t8 = 2 * t4 * t4 - 1;
  const t9 = 2 * t4 * t5 - u;
  const t10 = 2 * t5 * t5 - 1;
  // Clenshaw's recurrence in v.
  let next = 0;
  let afterNext = 0;
  for (let at = order * (order - 1); at >= 0; at -= order) {
    const low = series[at] * u + series[at + 1] * t2 + (series[at + 2] * t3 + series[at + 3] * t4);
    const high = series[at + 4] * t5 + series[at + 5] * t6 + (series[at + 6] * t7 + series[at + 7] * t8);
    const line = order > 8 ? low + high + (series[at + 8] * t9 + series[at + 9] * t10) : low + high;
    const current = line - afterNext + 2 * v * next;
    afterNext = next;
    next = current;
  }
  return next - v * afterNext;
}

/** A smooth function on a box, held as its values on a Chebyshev grid, row by row from the south. */
export class ChebyshevBox {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  readonly values: Float64Array;
  /** Of the values, where they are integrals themselves. */
  error = 0;
  private readonly rule: GridRule;
  private series: Float64Array | undefined;
  private integratedSeries: Float64Array | undefined;

  /** Starts as the function of a box that contains this one, or as 0. */
  constructor(
    readonly box: Box,
    parent: ChebyshevBox | keyof typeof RULES = "fine",
  ) {
    const rule = (this.rule = typeof parent === "string" ? RULES[parent] : parent.rule);
    const { order, nodes, scratch } = rule;
    this.xs = allocate(order);
    this.ys = allocate(order);
    this.values = allocate(order * order);
    for (let i = 0; i < order; i++) {
      this.xs[i] = box.x0 + ((1 + nodes[i]) * (box.x1 - box.x0)) / 2;
      this.ys[i] = box.y0 + ((1 + nodes[i]) * (box.y1 - box.y0)) / 2;
    }
    if (typeof parent === "string") return;
    this.error = parent.error;
    const series = parent.coefficients();
    rule.applyToRows(rule.evaluationMatrix(parent.box.x0, parent.box.x1, this.xs), series, scratch);
    rule.applyToRows(rule.evaluationMatrix(parent.box.y0, parent.box.y1, this.ys), scratch, this.values);
  }

  /** The grid's points, in the order of its values. */
  points(): { x: Float64Array; y: Float64Array } {
    const { xs, ys, values } = this;
    return { x: values.map((_, at) => xs[at % xs.length]), y: values.map((_, at) => ys[Math.floor(at / xs.length)]) };
  }

  /** No values may be added after this. */
  private coefficients(): Float64Array {
    const { rule, values } = this;
    const { transform, scratch } = rule;
    return (this.series ??= rule.applyToRows(
      transform,
      rule.applyToRows(transform, values, scratch),
      allocate(values.length),
    ));
  }

  valueAt(x: number, y: number): number {
    const series = this.coefficients();
    const { order, across, up } = this.rule;
    const { x0, y0, x1, y1 } = this.box;
    chebyshevBasis((2 * x - x0 - x1) / (x1 - x0), across);
    chebyshevBasis((2 * y - y0 - y1) / (y1 - y0), up);
    let value = 0;
    for (let row = 0, at = 0; row < order; row++) {
      let line = 0;
      for (let i = 0; i < order; i++) line += series[at++] * across[i];
      value += line * up[row];
    }
    return value;
  }

  /** Those of the integral in x, whose rows start at T₁. */
  private integratedCoefficients(): Float64Array {
    const { order } = this.rule;
    const series = this.coefficients();
    const integrated = allocate(series.length);
    for (let row = 0; row < series.length; row += order) {
      for (let i = 0; i < order; i++) {
        const above = i + 2 < order ? series[row + i + 2] : 0;
        integrated[row + i] = ((i ? 1 : 2) * series[row + i] - above) / (2 * i + 2);
      }
    }
    return integrated;
  }

  /** Over each cell of a grid that fills a fine box; rows are written `stride` apart. */
  writeCellIntegrals(xEdges: Float64Array, yEdges: Float64Array, into: Float64Array, stride: number): void {
    const series = this.coefficients();
    const basisY = RULES.fine.up;
    const [across, up] = [xEdges, yEdges].map(intervalIntegrals);
    for (let row = 0; row + 1 < yEdges.length; row++) {
      basisY.fill(0);
      for (let at = 0; at < GRID_SIZE; at++)
        basisY[at % ORDER] += series[at] * up[row * ORDER + Math.floor(at / ORDER)];
      for (let column = 0; column + 1 < xEdges.length; column++) {
        let value = 0;
        for (let i = 0; i < ORDER; i++) value += basisY[i] * across[column * ORDER + i];
        into[row * stride + column] = value;
      }
    }
  }

  /** By Green's theorem: the integral in x is a polynomial too, and is integrated along the edges. */
  integral(shape: Shape): Estimate {
    const series = (this.integratedSeries ??= this.integratedCoefficients());
    const { order, edgeRules } = this.rule;
    const { x0, y0, x1, y1 } = this.box;
    const perWidth = 1 / (x1 - x0);
    const perHeight = 1 / (y1 - y0);
    let total = 0;
    for (const ring of shape) {
      for (let a = ring.length - 2, b = 0; b < ring.length; a = b, b += 2) {
        const rise = ring[b + 1] - ring[a + 1];
        if (rise === 0) continue;
        const du = (ring[b] - ring[a]) * perWidth;
        const dv = rise * perHeight;
        const length = Math.max(Math.abs(du), Math.abs(dv));
        let choice = 0;
        while (length > edgeRules[choice].longest) choice++;
        const { nodes, weights } = edgeRules[choice];
        for (let node = 0; node < nodes.length; node++) {
          const u = 2 * (ring[a] - x0) * perWidth - 1 + (1 + nodes[node]) * du;
          const v = 2 * (ring[a + 1] - y0) * perHeight - 1 + (1 + nodes[node]) * dv;
          total += seriesAt(series, order, u, v) * rise * weights[node];
        }
      }
    }
    return { value: (total * (x1 - x0)) / 4, error: this.error * shapeArea(shape) };
  }
}

/** The size of the last two coefficients of a row or a column of a fine grid's values. */
export function roughnessAlong(values: Float64Array, first = 0, step = 1): number {
  const { transform } = RULES.fine;
  let last = 0;
  let lastButOne = 0;
  for (let i = 0; i < ORDER; i++) {
    last += transform[(ORDER - 1) * ORDER + i] * values[first + i * step];
    lastButOne += transform[(ORDER - 2) * ORDER + i] * values[first + i * step];
  }
  return Math.max(Math.abs(last), Math.abs(lastButOne));
}

/** The most of any row or column: a measure of how well the grid holds the values. */
export function roughness(values: Float64Array): number {
  let largest = 0;
  for (let line = 0; line < ORDER; line++) {
    largest = Math.max(largest, roughnessAlong(values, line * ORDER), roughnessAlong(values, line, ORDER));
  }
  return largest;
}
