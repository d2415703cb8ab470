import { max, min } from "d3-array";
import { binOf } from "../../geometry/grid";
import type { FieldCall } from "../../language/checked";
import { cutsBetween, logSpaced, quantile } from "../../numerics/statistics";
import { refuse } from "../../problem";
import type { Events, Study } from "../../study/types";
import { neighbourDistances } from "../smoothing/bandwidths";

const MOST_HEIGHTS = 600;

/**
 * How MISD sorts pairs of events. A parent is of one *kind*, by its box of the region and its magnitude, and each kind
 * has a productivity. Kinds share a distance kernel within a *group*. An offset falls in one *patch*: a ring, cut by
 * its angle from the strike. All bins are [low, high).
 */
export class Bins {
  readonly timeEdges: Float64Array;
  /** Absent in time alone. */
  readonly distanceEdges?: Float64Array;
  /** Where one bin of the parents ends and the next begins; the outer bins are open-ended. */
  readonly magnitudeCuts: Float64Array;
  readonly xCuts: Float64Array;
  readonly yCuts: Float64Array;
  /** In radians, of the acute angle between an offset and the strike. */
  readonly angleCuts: Float64Array;
  /** Radians clockwise from north. */
  readonly strike: number;
  readonly byMagnitude: boolean;
  /** For each event of the history. */
  readonly kindOf: Uint32Array;

  constructor({ window, events }: Study, { options, span }: FieldCall) {
    const setting = (name: string, fallback: number) => Number(options[name] ?? fallback);
    const { x0, y0, x1, y1 } = window.region.bounds;
    const [columns, rows] = String(options.regions ?? "1x1")
      .split("x")
      .map(Number);
    const angles = setting("angle_bins", 1);
    if (!window.hasSpace && columns * rows * angles > 1) {
      refuse("needs-space", "MISD's regions and angle bins need a window with a region.", { span });
    }
    const gaps = events.t.subarray(1).map((t, i) => t - events.t[i]);
    this.timeEdges = gradedEdges(gaps, setting("max_time", window.end - window.start), setting("time_bins", 10));
    if (window.hasSpace) {
      const longest = setting("max_distance", Math.hypot(x1 - x0, y1 - y0) / 2);
      this.distanceEdges = gradedEdges(
        neighbourDistances(events.x, events.y, 1),
        longest,
        setting("distance_bins", 10),
      );
    }
    const magnitudes = magnitudesOf(events, { options, span });
    const [least = 0, most = 0] = [min(magnitudes ?? []), max(magnitudes ?? [])];
    this.magnitudeCuts = cutsBetween(least, most, least < most ? setting("magnitude_bins", 4) : 1).map(tidy);
    this.xCuts = cutsBetween(x0, x1, columns);
    this.yCuts = cutsBetween(y0, y1, rows);
    this.angleCuts = cutsBetween(0, Math.PI / 2, angles);
    this.strike = (setting("strike", 0) * Math.PI) / 180;
    this.byMagnitude = options.by_magnitude === true;

    const heights = this.kinds + this.lags + this.groups * this.patches;
    if (heights > MOST_HEIGHTS) {
      refuse("too-large", `MISD would have ${heights} bins, and the limit is ${MOST_HEIGHTS}. Use fewer.`, { span });
    }
    this.kindOf = Uint32Array.from(events.t, (_, j) => {
      const box = (binOf(this.yCuts, events.y[j]) + 1) * columns + binOf(this.xCuts, events.x[j]) + 1;
      return box * this.magnitudes + (magnitudes ? binOf(this.magnitudeCuts, magnitudes[j]) + 1 : 0);
    });
  }

  get lags(): number {
    return this.timeEdges.length - 1;
  }

  get magnitudes(): number {
    return this.magnitudeCuts.length + 1;
  }

  get boxes(): number {
    return (this.xCuts.length + 1) * (this.yCuts.length + 1);
  }

  /** Numbered by box, then magnitude. */
  get kinds(): number {
    return this.boxes * this.magnitudes;
  }

  get groups(): number {
    return this.byMagnitude ? this.kinds : this.boxes;
  }

  get rings(): number {
    return this.distanceEdges ? this.distanceEdges.length - 1 : 1;
  }

  get angles(): number {
    return this.angleCuts.length + 1;
  }

  /** Numbered by angle, then ring. */
  get patches(): number {
    return this.angles * this.rings;
  }

  groupOf(kind: number): number {
    return this.byMagnitude ? kind : Math.floor(kind / this.magnitudes);
  }

  angleOf(dx: number, dy: number): number {
    if (this.angleCuts.length === 0) return 0;
    const [sin, cos] = [Math.sin(this.strike), Math.cos(this.strike)];
    return binOf(this.angleCuts, Math.atan2(Math.abs(dx * cos - dy * sin), Math.abs(dx * sin + dy * cos))) + 1;
  }

  patchArea(patch: number): number {
    const edges = this.distanceEdges;
    const ring = patch % this.rings;
    return edges ? (Math.PI * (edges[ring + 1] ** 2 - edges[ring] ** 2)) / this.angles : 1;
  }
}

const tidy = (value: number) => Number(value.toPrecision(10));

/** From 0, with equal ratios after a first bin that holds the closest twentieth of neighbouring events. */
function gradedEdges(gaps: Float64Array, last: number, count: number): Float64Array {
  const closest = quantile(
    gaps.filter((gap) => gap > 0),
    0.05,
  );
  const first = Math.min(closest || Infinity, last / count / 2);
  const inner = [...logSpaced(first, last, count).slice(0, -1)].map((edge) => Number(edge.toPrecision(2)));
  return Float64Array.from([0, ...new Set(inner.filter((edge) => edge < last)), last]);
}

function magnitudesOf(events: Events, { options, span }: Omit<FieldCall, "name">): Float64Array | undefined {
  if (options.magnitude_bins === 1) return undefined;
  const column = events.marks.get("m");
  const missing = column instanceof Float64Array ? column.findIndex(Number.isNaN) : 0;
  if (column instanceof Float64Array && missing < 0) return column;
  if (!column && options.magnitude_bins === undefined) return undefined;
  const message = `MISD bins parents by magnitude, and the event on line ${events.lines[missing]} has none.`;
  refuse("missing-mark", `${message} Leave such events out with where, or use one magnitude bin.`, { span });
}
