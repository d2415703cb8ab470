import { Chebyshev, chebyshevIntegral, chebyshevValue } from "./chebyshev";
import { type Sampler, breaksBetween } from "./quadrature";
import { countBelow } from "./sorted";

export interface Tabulated {
  readonly sample: Sampler;
  /** The table spans these, and goes further down if the function has mass there. */
  readonly least: number;
  readonly most: number;
  /** Where it jumps, and wherever else a piece must end for no peak to fall between the samples. */
  readonly breaks: readonly number[];
  readonly tolerance: number;
}

interface Piece {
  readonly from: number;
  readonly to: number;
  /** Of v·f(v), as a series in log v. */
  readonly series: number[];
  readonly magnitude: number;
  /** What the samples' own errors add up to. */
  readonly noise: number;
}

const CHEBYSHEV = new Chebyshev(16);
const FIRST_WIDTH = 3;
/** Beyond this, pieces are taken as they are, with their error. */
const MAX_PIECES = 100_000;

/** A singular function is followed down to this log v, where even v² is still a number. */
const DEEPEST = -300;

/** The power of v that v·f(v) follows in a piece, and the integral below the piece if it goes on so. */
function remainderBelow({ from, to, series }: Piece): { power: number; mass: number } {
  const [first, last] = [-1, 1].map((end) => chebyshevValue(series, end));
  const power = first * last > 0 ? Math.log(last / first) / (to - from) : Infinity;
  return { power, mass: power < 1e-6 ? first : first / power };
}

/** ∫f from 0, for a function of a lag or a squared distance: piecewise polynomials in log v, so any scale is resolved. */
export class CumulativeTable {
  /** The ends of the pieces; f is smooth between them. */
  readonly edges: number[] = [];
  /** An estimate of the absolute error. */
  error = 0;
  private readonly pieces: { from: number; to: number; before: number; series: number[]; integral: number[] }[] = [];
  private readonly buffers = [0, 1, 2].map(() => new Float64Array(CHEBYSHEV.order));
  private readonly lowestPower: number;

  constructor(private readonly source: Tabulated) {
    const [bottom, top] = [Math.log(source.least), Math.log(source.most)];
    const cuts = source.breaks.map(Math.log);
    for (let z = top - FIRST_WIDTH; z > bottom + 1; z -= FIRST_WIDTH) cuts.push(z);
    const breaks = breaksBetween(bottom, top, cuts);
    const pending = breaks.slice(1).flatMap((to, i) => (to > breaks[i] ? [this.fit(breaks[i], to)] : []));
    const roughTotal = pending.reduce((sum, piece) => sum + piece.magnitude, 0);
    let below = remainderBelow(pending[0]);
    while (Math.abs(below.mass) > 1e-9 * roughTotal && pending[0].from > DEEPEST) {
      pending.unshift(this.fit(pending[0].from - FIRST_WIDTH, pending[0].from));
      below = remainderBelow(pending[0]);
    }
    const diverges = below.power < 1e-6 && Math.abs(below.mass) > 1e-9 * roughTotal;
    this.lowestPower = below.power < 1e-6 ? 1 : below.power;
    this.edges.push(Math.exp(pending[0].from));
    this.refine(pending.reverse(), diverges ? below.mass * Infinity : below.mass, roughTotal);
  }

  private fit(from: number, to: number): Piece {
    const [nodes, values, errors] = this.buffers;
    CHEBYSHEV.nodes.forEach((z, i) => (nodes[i] = Math.exp(from + ((to - from) * (1 + z)) / 2)));
    this.source.sample(nodes, nodes.length, values, errors.fill(0));
    const step = (to - from) / nodes.length;
    let [magnitude, noise] = [0, 0];
    for (let i = 0; i < nodes.length; i++) {
      values[i] *= nodes[i];
      magnitude += Math.abs(values[i]) * step;
      noise += errors[i] * nodes[i] * step;
    }
    return { from, to, series: CHEBYSHEV.coefficients(values), magnitude, noise };
  }

  private refine(pending: Piece[], below: number, roughTotal: number): void {
    let [before, magnitude] = [below, 1e-3 * roughTotal];
    for (let piece = pending.pop(); piece; piece = pending.pop()) {
      const { from, to, series } = piece;
      const allowed = this.source.tolerance * (magnitude + piece.magnitude) + 4 * piece.noise;
      const error = (to - from) * (Math.abs(series[series.length - 1]) + Math.abs(series[series.length - 2]));
      if (error > allowed && to - from > 1e-11 && this.pieces.length < MAX_PIECES) {
        pending.push(this.fit((from + to) / 2, to), this.fit(from, (from + to) / 2));
        continue;
      }
      const integral = chebyshevIntegral(series).map((term) => (term * (to - from)) / 2);
      this.pieces.push({ from, to, before, series, integral });
      this.edges.push(Math.exp(to));
      before += chebyshevValue(integral, 1);
      magnitude += piece.magnitude;
      this.error += error + piece.noise;
    }
  }

  private pieceAt(v: number) {
    return this.pieces[Math.max(0, Math.min(countBelow(this.edges, v), this.pieces.length) - 1)];
  }

  /** The length of the piece that holds v. */
  widthAt(v: number): number {
    const { from, to } = this.pieceAt(v);
    return v * (to - from);
  }

  /** Whether one polynomial holds f between two points. */
  isSmooth(from: number, to: number): boolean {
    return this.pieceAt(from) === this.pieceAt(to);
  }

  /** ∫f from 0 to v. */
  at(v: number): number {
    if (v <= 0) return 0;
    const { from, to, before, integral } = this.pieceAt(v);
    if (v < this.edges[0]) return before * (v / this.edges[0]) ** this.lowestPower;
    return before + chebyshevValue(integral, Math.min(1, (2 * Math.log(v) - from - to) / (to - from)));
  }

  density(v: number): number {
    const clamped = Math.max(v, this.edges[0]);
    const { from, to, series } = this.pieceAt(clamped);
    return chebyshevValue(series, Math.min(1, (2 * Math.log(clamped) - from - to) / (to - from))) / clamped;
  }
}
