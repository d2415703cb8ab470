// Events that agree on the marks that a formula reads, as binned magnitudes and types make many do.
import type { Marks } from "../../catalog/types";
import type { Node } from "../graph/node";
import { memoised, oncePer } from "../graph/traverse";

export interface Kinds {
  /** By event. */
  readonly kinds: Uint32Array;
  /** The first event of each kind. */
  readonly firsts: Uint32Array;
}

/** Kinds save work only if they have this many events on average. */
const LEAST_SHARING = 8;

/** The marks of its source that a node reads; nothing if it reads anything else but parameters. */
export const marksRead = memoised<readonly string[] | undefined>(({ op, args, leaf }, recurse) => {
  if (op === "leaf") {
    if (leaf?.kind === "parameter") return [];
    const of = leaf?.kind === "source" ? leaf.of : undefined;
    return of?.kind === "mark" ? [of.name] : of?.kind === "textMatch" ? [of.mark] : undefined;
  }
  const parts = args.map((arg: Node) => recurse(arg));
  return parts.includes(undefined) ? undefined : [...new Set(parts.flatMap((names) => names ?? []))].sort();
});

/** The first `count` events, by their values in some columns. */
export function sortedIntoKinds(columns: readonly ArrayLike<unknown>[], count: number): Kinds {
  const kinds = new Uint32Array(count);
  let firsts = count > 0 ? [0] : [];
  for (const column of columns) {
    const within = firsts.map(() => new Map<unknown, number>());
    firsts = [];
    for (let event = 0; event < count; event++) {
      const known = within[kinds[event]];
      let kind = known.get(column[event]);
      if (kind === undefined) known.set(column[event], (kind = firsts.push(event) - 1));
      kinds[event] = kind;
    }
  }
  return { kinds, firsts: Uint32Array.from(firsts) };
}

const knownKinds = oncePer<Marks, Map<string, Kinds>>(() => new Map());

/** Of `count` events, unless they are too many. */
export function kindsOf(marks: Marks, names: readonly string[], count: number): Kinds | undefined {
  const [known, key] = [knownKinds(marks), JSON.stringify([count, names])];
  const columns = names.map((name) => marks.get(name) ?? []);
  const found = known.get(key) ?? sortedIntoKinds(columns, count);
  known.set(key, found);
  return names.length > 0 && found.firsts.length * LEAST_SHARING > count ? undefined : found;
}
