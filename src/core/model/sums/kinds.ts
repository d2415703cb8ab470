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

function sortedIntoKinds(marks: Marks, names: readonly string[], count: number): Kinds | undefined {
  const kinds = new Uint32Array(count);
  let firsts = [0];
  for (const name of names) {
    const column = marks.get(name) ?? [];
    const within = firsts.map(() => new Map<unknown, number>());
    firsts = [];
    for (let event = 0; event < count; event++) {
      const known = within[kinds[event]];
      let kind = known.get(column[event]);
      if (kind === undefined) known.set(column[event], (kind = firsts.push(event) - 1));
      if (firsts.length * LEAST_SHARING > count) return undefined;
      kinds[event] = kind;
    }
  }
  return { kinds, firsts: Uint32Array.from(firsts) };
}

const knownKinds = oncePer<Marks, Map<string, Kinds | undefined>>(() => new Map());

/** Of `count` events, unless they are too many. */
export function kindsOf(marks: Marks, names: readonly string[], count: number): Kinds | undefined {
  const [known, key] = [knownKinds(marks), JSON.stringify([count, names])];
  if (!known.has(key)) known.set(key, sortedIntoKinds(marks, names, count));
  return known.get(key);
}
