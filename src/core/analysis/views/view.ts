import type { Box, Shape } from "../../geometry/types";

// Views are plain data that survive structured cloning. Analyses describe what to show; src/figures decides how.

export type Numbers = Float64Array | readonly number[];

export interface Axis {
  readonly label: string;
  readonly unit?: string;
  readonly log?: boolean;
  /** For the vertical axis of a curve whose values matter as shares of each other. */
  readonly fromZero?: boolean;
  /** Values are latitudes, spaced by their sines, which makes a map's areas true. */
  readonly equalArea?: boolean;
  /** Values are days since this instant (milliseconds since 1970), and are shown as dates. */
  readonly epoch?: number;
  /** Values are indices of these names. A curve over categories is drawn as a row for each. */
  readonly categories?: readonly string[];
}

/** The one type of every curve. NaN leaves a gap. */
export interface Curve {
  readonly x: Axis;
  readonly y: Axis;
  readonly argument: Numbers;
  readonly observed: Numbers;
  /** What the model, or a fitted law, predicts. */
  readonly theory?: Numbers;
  readonly envelope?: { readonly low: Numbers; readonly high: Numbers; readonly label: string };
  /** A narrower band within the envelope, which makes it a fan. */
  readonly inner?: Curve["envelope"];
  /** Over categories: 1 for the values that stand out, with the reason. */
  readonly flagged?: { readonly points: Uint8Array; readonly label: string };
  /** Arguments to mark along the foot of the frame, such as the times of events. */
  readonly rug?: { readonly at: Numbers; readonly label: string };
  readonly style?: "line" | "steps" | "dots" | "bars" | "errorBars";
  readonly labels?: { readonly observed?: string; readonly theory?: string };
}

export interface Column {
  readonly label: string;
  readonly values: Numbers | readonly string[];
  /** As in `Axis`. */
  readonly epoch?: number;
}

/** Colours the values. Diverging scales are centred on zero and saturate at `limit`. */
export interface Colouring {
  readonly label: string;
  readonly values: Numbers;
  readonly scale: "diverging" | "sequential" | "log";
  readonly limit?: number;
  /**
   * Red is kept for more events than the model expects. A diverging scale whose low end means that is "reversed", and
   * one between two "rivals" has colours of its own.
   */
  readonly hues?: "reversed" | "rivals";
  /** What the two ends mean, such as "too few events" and "too many events". */
  readonly ends?: readonly [low: string, high: string];
}

/** Many shapes in flat arrays: shape i has rings `shapeStarts[i]` up to `shapeStarts[i + 1]`, and likewise vertices. */
export interface PackedShapes {
  readonly coordinates: Float64Array;
  readonly ringStarts: Uint32Array;
  readonly shapeStarts: Uint32Array;
}

export interface CellLayer {
  readonly shapes: PackedShapes;
  readonly colouring: Colouring;
  /** For tooltips, the table of worst cells and exports. */
  readonly columns: readonly Column[];
  /** They are Voronoi cells, which are tiny where events crowd. */
  readonly aroundEvents?: boolean;
  /** 1 for cells whose colour deserves less trust, with the reason. */
  readonly flagged?: { readonly cells: Uint8Array; readonly label: string };
}

export interface PointLayer {
  readonly label: string;
  readonly symbol: "dot" | "circle" | "plus";
  readonly x: Numbers;
  readonly y: Numbers;
  readonly colouring?: Colouring;
  /** Each point's place among a few names, which tell colours apart where there is no `colouring`. */
  readonly groups?: { readonly names: readonly string[]; readonly of: Uint8Array };
  readonly columns?: readonly Column[];
  /** Each point's line in the catalog. */
  readonly lines?: Uint32Array;
}

interface Titled {
  /** Unique in a result, and stable between runs. */
  readonly id: string;
  readonly title: string;
  /** How to read it, in a sentence or two. */
  readonly caption?: string;
}

/** A line across a figure that stands for a line of the study: the panel lets the user drag it, and edits the study. */
export interface Handle {
  readonly sets: "cut" | "holdout";
  /** On the horizontal axis; absent while the study has no such line. */
  readonly at?: number;
}

export interface CurveView extends Titled {
  readonly kind: "curve";
  readonly curve: Curve;
  readonly handle?: Handle;
}

/** Cells and points over two axes: lon/lat ("geographic"), a plane at true shape ("planar") or anything else ("free"). */
export interface MapView extends Titled {
  readonly kind: "map";
  readonly space: "geographic" | "planar" | "free";
  readonly x: Axis;
  readonly y: Axis;
  readonly bounds: Box;
  readonly outline?: Shape;
  readonly cells?: CellLayer;
  readonly points?: readonly PointLayer[];
  /** Those that the result's sentences name. */
  readonly places?: readonly { readonly x: number; readonly y: number; readonly label: string }[];
  /** In the panel, a box drawn on it becomes the study's region. */
  readonly setsRegion?: boolean;
}

export interface TableView extends Titled {
  readonly kind: "table";
  /** Lines of `details` that stand in for this table in a terminal, and are left out beside it. */
  readonly restates?: readonly string[];
  readonly columns: readonly Column[];
}

export type View = CurveView | MapView | TableView;
