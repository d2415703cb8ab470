// Which rows of a tree of sources stand for a point's earlier events. The walk is in WebAssembly, where it is several
// times faster, and breadth first with flags for branches, since a processor cannot predict them.
import { sum } from "../../../numerics/statistics";
import { type Lease, instantiate, isCurrent, lease, memoryWords, threadMemory } from "../../../numerics/wasm";
import { BIN_SHIFT, type KernelTables } from "./kernel-tables";
import { NodeField, NodeLink, type PseudoSources } from "./pseudo-sources";

/** A Taylor series means nothing across a node over which the kernel changes by more than about this. */
const WIDEST = 1.5;

/** What one node may add to the error of a sum. */
export interface Allowances {
  /** By giving way to its pseudo-sources. */
  readonly replaced: number;
  /** The size below which it is left out. */
  readonly leftOut: number;
  /** The size below which it is summed in single precision. */
  readonly single: number;
}

/** Runs of rows, each from and to. */
export interface Runs {
  readonly ends: Int32Array;
  length: number;
}

const PARTS = ["nodes", "links", "times", "byLag", "byDistance", "queue", "doubles", "singles"] as const;

function walkText({ lags, distances }: KernelTables): string {
  const get = (name: string) => `(local.get $${name})`;
  const field = (name: keyof typeof NodeField, type = "f64") =>
    `(${type}.load offset=${8 * NodeField[name]} ${get("node")})`;
  const link = (name: keyof typeof NodeLink) => `(i32.load offset=${4 * NodeLink[name]} ${get("link")})`;
  const entry = (part: string, index: string, bytes: number) =>
    `(i32.add ${get(part)} (i32.mul ${index} (i32.const ${bytes})))`;
  const advance = (pointer: string, flag: string, bytes: number) =>
    `(local.set $${pointer} ${entry(pointer, flag, bytes)})`;
  const lane = (index: number, vector: string) => `(f64x2.extract_lane ${index} ${get(vector)})`;
  const bin = (index: number) => `(i32x4.extract_lane ${2 * index} ${get("bins")})`;
  const byDistance = (index: number) => `(f64.promote_f32 (f32.load offset=${4 * index} ${get("inSpace")}))`;
  const append = (list: string, flag: string) =>
    `(i32.store ${get(list)} ${get("from")}) (i32.store offset=4 ${get(list)} ${get("to")}) ${advance(list, flag, 8)}`;
  const declare = (kind: string, type: string, names: string) =>
    names.replace(/\w+/g, (name) => `(${kind} $${name} ${type})`);
  return `(module (import "host" "memory" (memory 0))
    (func (export "walk") ${declare("param", "f64", "t x y replaced leftOut single")}
      ${declare("param", "i32", PARTS.join(" "))} (result i32 i32)
      ${declare("local", "i32", "tail node link inTime inSpace isOver counts isReplaced isOpened isListed isSingle from to")}
      ${declare("local", "f64", "lag size change")} ${declare("local", "v128", "place gaps bins zero firstBins lastBins")}
      (local.set $place (f64x2.replace_lane 1 (f64x2.splat ${get("x")}) ${get("y")}))
      (local.set $firstBins (v128.const i32x4 ${lags.first} 0 ${distances.first} 0))
      (local.set $lastBins (v128.const i32x4 ${lags.count - 1} 0 ${distances.count - 1} 0))
      (local.set $tail (i32.add ${get("queue")} (i32.const 4)))
      (loop $next
        (local.set $node ${entry("nodes", `(i32.load ${get("queue")})`, 8 * NodeField.size)})
        (local.set $link ${entry("links", `(i32.load ${get("queue")})`, 4 * NodeLink.size)})
        (local.set $lag (f64.sub ${get("t")} ${field("t1")}))
        (local.set $gaps (f64x2.pmax ${get("zero")} (f64x2.pmax
          (f64x2.sub ${field("x0", "v128")} ${get("place")}) (f64x2.sub ${get("place")} ${field("x1", "v128")}))))
        (local.set $gaps (f64x2.mul ${get("gaps")} ${get("gaps")}))
        (local.set $bins (f64x2.pmax ${get("zero")}
          (f64x2.replace_lane 1 (f64x2.splat ${get("lag")}) (f64.add ${lane(0, "gaps")} ${lane(1, "gaps")}))))
        (local.set $bins (i32x4.min_s ${get("lastBins")} (i32x4.max_s ${get("zero")}
          (i32x4.sub (i64x2.shr_u ${get("bins")} (i32.const ${32 + BIN_SHIFT})) ${get("firstBins")}))))
        (local.set $inTime ${entry("byLag", bin(0), 16)})
        (local.set $inSpace
          ${entry("byDistance", `(i32.add (i32.mul ${link("classes")} (i32.const ${distances.count})) ${bin(1)})`, 12)})
        (local.set $size (f64.mul (f64.mul ${field("mass")} (f64.load ${get("inTime")})) ${byDistance(0)}))
        (local.set $change (f64.add ${byDistance(2)} (f64.add
          (f64.mul (f64.load offset=8 ${get("inTime")}) ${field("duration")}) (f64.mul ${byDistance(1)} ${field("radius")}))))

        (local.set $isOver (f64.gt ${get("lag")} (f64.const 0)))
        (local.set $counts (i32.gt_u (f64.gt ${get("t")} ${field("t0")}) (f64.gt ${get("leftOut")} ${get("size")})))
        (local.set $isReplaced (i32.and ${get("isOver")} (i32.or
          (f64.gt ${get("replaced")} (f64.mul (f64.mul ${get("size")} ${get("change")}) (f64.mul ${get("change")} ${get("change")})))
          (f64.gt ${get("replaced")} (f64.mul ${get("size")} (f64.const ${WIDEST ** 3}))))))
        (local.set $isOpened (i32.gt_u ${get("counts")} (i32.or ${get("isReplaced")} (i32.lt_s ${link("first")} (i32.const 0)))))
        (i64.store ${get("tail")} (i64.load offset=${4 * NodeLink.first} ${get("link")}))
        ${advance("tail", get("isOpened"), 8)}

        (local.set $isListed (i32.xor ${get("counts")} ${get("isOpened")}))
        ${advance("link", get("isReplaced"), 4 * (NodeLink.pseudoFrom - NodeLink.from))}
        (local.set $from ${link("from")})
        (local.set $to ${link("to")})
        (if (i32.gt_u ${get("isListed")} ${get("isOver")}) (then (loop $trim
          (local.set $to (i32.sub ${get("to")} (i32.const 1)))
          (br_if $trim (f64.ge (f64.load ${entry("times", `(i32.sub ${get("to")} (i32.const 1))`, 8)}) ${get("t")})))))
        (local.set $isSingle (f64.gt ${get("single")} ${get("size")}))
        ${append("singles", `(i32.and ${get("isListed")} ${get("isSingle")})`)}
        ${append("doubles", `(i32.gt_u ${get("isListed")} ${get("isSingle")})`)}
        (br_if $next (i32.lt_u (local.tee $queue (i32.add ${get("queue")} (i32.const 4))) ${get("tail")})))
      ${get("doubles")} ${get("singles")}))`;
}

type Walk = (...numbers: number[]) => [number, number];

export class InteractionLists {
  /** Those of the last point. */
  readonly doubles: Runs;
  readonly singles: Runs;
  private readonly stack: Int32Array;
  private readonly walk: Walk;
  private resident?: { readonly space: Lease; readonly addresses: number[] };

  constructor(
    private readonly tree: PseudoSources,
    private readonly tables: KernelTables,
  ) {
    this.stack = new Int32Array(tree.root + 4);
    [this.doubles, this.singles] = [0, 1].map(() => ({ ends: this.stack.slice(), length: 0 }));
    this.walk = instantiate(walkText(tables)).walk as Walk;
  }

  /** Puts the tree in the thread's memory, and returns the address of each part. */
  private load(): number[] {
    if (this.resident && isCurrent(this.resident.space)) return this.resident.addresses;
    const queue = this.stack.slice().fill(this.tree.root);
    const arrays = { ...this.tree, ...this.tables, queue, doubles: queue, singles: queue };
    const sizes = PARTS.map((part) => Math.ceil(arrays[part].byteLength / 8));
    const space = lease(sum(sizes));
    const addresses = PARTS.map((part, k) => {
      const address = 8 * (space.start + sum(sizes.slice(0, k)));
      new Uint8Array(threadMemory().buffer).set(new Uint8Array(arrays[part].buffer), address);
      return address;
    });
    this.resident = { space, addresses };
    return addresses;
  }

  list(t: number, x: number, y: number, { replaced, leftOut, single }: Allowances): void {
    const addresses = this.load();
    const ends = this.walk(t, x, y, replaced, leftOut, single, ...addresses);
    [this.doubles, this.singles].forEach((runs, k) => {
      const listed = memoryWords().subarray(addresses[PARTS.indexOf("doubles") + k] / 4, ends[k] / 4);
      runs.ends.set(listed);
      runs.length = listed.length;
    });
  }

  /** A few runs whose sum is usually of the size of the whole: the nodes beside those that hold the point. */
  listNear(t: number, x: number, y: number): void {
    const { nodes, links, root, times } = this.tree;
    const { stack } = this;
    const { ends } = this.singles;
    let length = 0;
    stack[0] = root;
    for (let top = 0; top >= 0;) {
      const node = NodeField.size * stack[top];
      const link = NodeLink.size * stack[top--];
      if (nodes[node + NodeField.t0] >= t) continue;
      const isOver = nodes[node + NodeField.t1] < t;
      const dx = Math.max(0, nodes[node + NodeField.x0] - x, x - nodes[node + NodeField.x1]);
      const dy = Math.max(0, nodes[node + NodeField.y0] - y, y - nodes[node + NodeField.y1]);
      const gap = dx * dx + dy * dy;
      const width = nodes[node + NodeField.x1] - nodes[node + NodeField.x0];
      if (gap > width * width) continue;
      const isNear = gap === 0 && t - nodes[node + NodeField.t1] < nodes[node + NodeField.duration];
      if (isOver && !isNear) {
        ends[length++] = links[link + NodeLink.pseudoFrom];
        ends[length++] = links[link + NodeLink.pseudoTo];
      } else if (links[link + NodeLink.first] < 0) {
        let to = links[link + NodeLink.to];
        while (times[to - 1] >= t) to--;
        ends[length++] = links[link + NodeLink.from];
        ends[length++] = to;
      } else {
        stack[++top] = links[link + NodeLink.second];
        stack[++top] = links[link + NodeLink.first];
      }
    }
    this.singles.length = length;
    this.doubles.length = 0;
  }
}
