import { numberMark, textMatches } from "../../catalog/marks";
import type { Marks } from "../../catalog/types";
import { boundsOfPoints, boxDiagonal } from "../../geometry/box";
import { HALF_TURN } from "../../geometry/sphere";
import type { Points, Window } from "../../geometry/types";
import type { Host } from "../../host";
import { pick } from "../../numerics/arrays";
import { withMapCoordinates } from "../../study/events";
import { type Values, asColumn, evaluator } from "../graph/evaluate";
import { type Attribute, Needs, type Node, PER_SOURCE, type SourceAttribute, needsAny } from "../graph/node";
import { inputsOf, oncePer, within } from "../graph/traverse";
import type { FieldLookup } from "./field";
import { kindsOf, marksRead } from "./kinds";

/** What gives a formula's names their values. */
export interface Bindings {
  readonly window: Window;
  readonly values: Float64Array;
  readonly field: FieldLookup;
  readonly host: Host;
  /** Sums and integrals need only about four digits, as in the simulations of a test. */
  readonly coarse?: boolean;
}

/** The events that a formula sums over, in time order. */
export interface Sources {
  readonly count: number;
  /** Changes whenever the events do. */
  readonly revision: number;
  /** For a node of parameters and the source alone. It may run on past `count`. */
  column(node: Node): Float64Array;
  /** The same for a caller that makes a copy, where keeping the columns would take much memory. */
  readonly once?: (node: Node) => Float64Array;
}

export type MarkedPoints = Points & { readonly marks: Marks };

export interface Scene extends Bindings {
  readonly events: MarkedPoints;
  readonly sources: Sources;
  /** The time at which integrals hold the steps that change with time. */
  readonly during?: number;
}

/** Off-centre, so that no natural formula is singular there. */
const REFERENCE_SHARE = 0.4817;

function fixedLeaf({ leaf }: Node, { values, window }: Bindings): number | undefined {
  if (leaf?.kind === "parameter") return values[leaf.index];
  return leaf?.kind === "referenceTime" ? window.start + REFERENCE_SHARE * (window.end - window.start) : undefined;
}

function attributeAt(attribute: Attribute, points: Points, { window, field, coarse }: Bindings): Values | undefined {
  if (attribute.kind === "field") {
    const found = field(attribute.call);
    return (coarse && found.kind === "smooth" && found.coarselyAt?.(points)) || found.at(points);
  }
  const { name } = attribute;
  if (name === "lon" || name === "lat") return points[name] ?? withMapCoordinates(points, window)[name];
  return name === "t" || name === "x" || name === "y" || name === "z" ? points[name] : undefined;
}

/** Evaluates nodes at points; `given` supplies sums and whatever else is no attribute of a point. */
export function pointEvaluator(setting: Bindings, points: Points, given?: (node: Node) => Values | undefined) {
  return evaluator(points.t.length, (node) => {
    const known = given?.(node) ?? fixedLeaf(node, setting);
    const { leaf } = node;
    return (
      known ?? (leaf?.kind === "variable" || leaf?.kind === "field" ? attributeAt(leaf, points, setting) : undefined)
    );
  });
}

/** For a node of parameters alone. */
export function fixedValue(setting: Bindings, node: Node): number {
  return evaluator(1, (leaf) => fixedLeaf(leaf, setting))(node) as number;
}

function sourceAttribute(of: SourceAttribute, events: MarkedPoints, setting: Bindings): Values | undefined {
  if (of.kind === "variable" || of.kind === "field") return attributeAt(of, events, setting);
  if (of.kind === "mark") return events.t.length ? numberMark(events.marks, of.name) : NaN;
  const column = events.marks.get(of.mark);
  return column ? textMatches(column, of.text) : new Float64Array(events.t.length);
}

/** Fewer events are not worth sorting into kinds. */
const FEWEST_FOR_KINDS = 100;

/** `columns` may start with the values of slots. */
export function sourcesFrom(events: MarkedPoints, setting: Bindings, columns = new Map<Node, Float64Array>()): Sources {
  const count = events.t.length;
  const given = (node: Node) => {
    if (node.leaf?.kind === "source" && !columns.has(node)) {
      columns.set(node, asColumn(sourceAttribute(node.leaf.of, events, setting) ?? NaN, count));
    }
    return columns.get(node) ?? fixedLeaf(node, setting);
  };
  const onceForEachKind = (node: Node) => {
    const names = count >= FEWEST_FOR_KINDS ? marksRead(node) : undefined;
    const found = names?.length ? kindsOf(events.marks, names, count) : undefined;
    if (!found) return undefined;
    const ofFirsts = (part: Node) => {
      const values = part.op === "leaf" ? given(part) : undefined;
      return values instanceof Float64Array ? pick(values, found.firsts) : values;
    };
    return pick(asColumn(evaluator(found.firsts.length, ofFirsts)(node), found.firsts.length), found.kinds);
  };
  const givenOrShared = (node: Node) => given(node) ?? onceForEachKind(node);
  return {
    count,
    revision: 0,
    column(node) {
      const column = columns.get(node) ?? asColumn(evaluator(count, givenOrShared)(node), count);
      columns.set(node, column);
      return column;
    },
  };
}

/** Some of the sources, in the order given. */
export function selectSources(all: Sources, indices: ArrayLike<number>): Sources {
  const columns = new Map<Node, Float64Array>();
  return {
    count: indices.length,
    revision: 0,
    column(node) {
      const column = columns.get(node) ?? pick(all.column(node), indices);
      columns.set(node, column);
      return column;
    },
  };
}

/** All that a node reads of its source. Sources that agree on these, as binned magnitudes do, have the same kernel. */
export function heldColumns(sources: Sources, node: Node): Float64Array[] {
  const constants = inputsOf([node], within(PER_SOURCE)).filter((input) => needsAny(input, Needs.source));
  if (needsAny(node, Needs.t)) constants.push(node.graph.sourceVariable("t"));
  return constants.map((constant) => sources.column(constant));
}

export function sceneOf(events: MarkedPoints, setting: Bindings): Scene {
  const { window, values, field, host, coarse = false } = setting;
  return { window, values, field, host, coarse, events, sources: sourcesFrom(events, setting) };
}

/** The length of the region's diagonal. */
export function extentOf({ window }: Bindings): number {
  return boxDiagonal(window.region.bounds);
}

/** The longest lag and distance that an integral will meet. */
export interface Reach {
  readonly lag: number;
  readonly distance: number;
}

const boundsOfEvents = oncePer(({ x, y }: Points) => boundsOfPoints(x, y));

export function reachOf({ events, window }: Scene): Reach {
  const [region, sources] = [window.region.bounds, boundsOfEvents(events)];
  const width = Math.max(region.x1, sources.x1) - Math.min(region.x0, sources.x0);
  const height = Math.max(region.y1, sources.y1) - Math.min(region.y0, sources.y0);
  return {
    lag: 1.01 * (window.end - Math.min(window.start, events.t[0] ?? window.start)),
    distance: window.region.space === "sphere" ? HALF_TURN : 1.01 * Math.hypot(width, height),
  };
}
