import { extent } from "d3";
import type { Axis, Curve, Numbers } from "../../core/analysis/views/view";
import { type Frame, leftMargin, MARGIN_RIGHT, MARGIN_TOP } from "../frame";
import type { Medium } from "../theme";
import type { Interval } from "../ticks";

export function fitsOn(axis: Axis, value: number): boolean {
  return Number.isFinite(value) && (!axis.log || value > 0);
}

function onScale<T extends number[]>(axis: Axis, values: T, change: (values: T) => T): T {
  return axis.log ? (change(values.map(Math.log) as T).map(Math.exp) as T) : change(values);
}

/** What the values span, with a share of that span added at each end. Never empty. */
export function paddedSpan(axis: Axis, series: readonly Numbers[], padding: number): Interval {
  const ends = series.flatMap((values) => extent(values, (value) => (fitsOn(axis, value) ? value : undefined)));
  const [least = 1, most = 1] = extent(ends, (value) => value);
  return onScale<[number, number]>(axis, [least, most], ([low, high]) => {
    const flat = high - low <= 1e-12 * Math.abs(high);
    const pad = flat ? Math.abs(high) / 2 || 1 : (high - low) * padding;
    return [low - pad, high + pad];
  });
}

/** A curve's arguments are the middles of its bars. */
export function barEdges({ argument, x }: Curve): number[] {
  return onScale(x, Array.from(argument), (middles) => {
    const last = middles.length - 1;
    if (last < 1) return middles.flatMap((middle) => [middle - 0.5, middle + 0.5]);
    const inner = middles.slice(1).map((middle, i) => (middles[i] + middle) / 2);
    return [2 * middles[0] - inner[0], ...inner, 2 * middles[last] - inner[last - 1]];
  });
}

const ROW_HEIGHT = 28;

function intervalsFrame({ x: rows, y: axis, observed, theory = [], envelope }: Curve, medium: Medium): Frame {
  const y = { axis: { ...rows, label: "" }, domain: [observed.length - 0.4, -0.6] as const };
  const x = { axis, domain: paddedSpan(axis, [observed, theory, envelope?.low ?? [], envelope?.high ?? []], 0.05) };
  const height = Math.round(ROW_HEIGHT * (observed.length + 0.2));
  // Names are long enough for a wider fallback font to show.
  const left = Math.ceil(1.1 * leftMargin(y, height));
  return { left, top: MARGIN_TOP, width: medium.width - left - MARGIN_RIGHT, height, x, y };
}

export function curveFrame(curve: Curve, medium: Medium): Frame {
  if (curve.x.categories) return intervalsFrame(curve, medium);
  const { style, observed, theory = [], envelope } = curve;
  const across = style === "bars" ? barEdges(curve) : curve.argument;
  const x = {
    axis: curve.x,
    domain: paddedSpan(curve.x, [across], style === "dots" || style === "errorBars" ? 0.03 : 0),
  };
  const showsZero = style === "bars" || curve.y.fromZero;
  const series = [observed, theory, envelope?.low ?? [], envelope?.high ?? [], showsZero ? [0] : []];
  const [low, high] = paddedSpan(curve.y, series, 0.05);
  const standsOnZero = showsZero && !curve.y.log && series.every((values) => !values.some((value) => value < 0));
  const y = { axis: curve.y, domain: [standsOnZero ? 0 : low, high] as const };
  const height = Math.round(Math.min(medium.maxHeight, Math.max(170, medium.width * 0.55)));
  const left = leftMargin(y, height);
  return { left, top: MARGIN_TOP, width: medium.width - left - MARGIN_RIGHT, height, x, y };
}
