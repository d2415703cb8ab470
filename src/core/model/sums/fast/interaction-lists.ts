// Which rows of a tree of sources stand for a point's earlier events. The walk is in WebAssembly, two siblings at a time,
// and breadth first with masks for branches, since a processor cannot predict them.
import { pairs } from "d3-array";
import { sum } from "../../../numerics/statistics";
import {
  type Lease,
  declare,
  get,
  instantiate,
  isCurrent,
  lease,
  memoryWords,
  threadMemory,
} from "../../../numerics/wasm";
import { operatorsOf } from "../../simd/lanes";
import { LEAST_SUM_OF_SINGLES } from "../../simd/singles";
import { BIN_SHIFT, type KernelTables } from "./kernel-tables";
import { NodeField, type PseudoSources, slotOf } from "./pseudo-sources";

/** A Taylor series means nothing across a node over which the kernel changes by more than about this. */
const WIDEST = 1.5;

/** What one node may add to the error of a sum, as shares of λ. */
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

const PARTS = ["nodes", "times", "byLag", "byDistance", "queue", "doubles", "singles"] as const;
const INPUTS = ["t", "x", "y", "replaced", "leftOut", "single"];

/** A shuffle that takes these of the eight 32-bit words of two vectors. */
const words = (chosen: readonly number[], a: string, b = a) =>
  `(i8x16.shuffle ${chosen.flatMap((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte)).join(" ")} ${a} ${b})`;

function walkText({ lags, distances }: KernelTables): string {
  const { add, sub, mul, gt, and, andNot } = operatorsOf("f64x2");
  const set = (name: string, value: string) => `(local.set $${name} ${value})`;
  const field = (name: keyof typeof NodeField) => `(v128.load offset=${16 * NodeField[name]} ${get("pair")})`;
  const gap = (axis: "x" | "y") =>
    set(
      `gap${axis}`,
      `(f64x2.pmax ${get("zero")} (f64x2.pmax ${sub(field(`${axis}0`), get(axis))} ${sub(get(axis), field(`${axis}1`))}))`,
    );
  const square = (name: string) => mul(get(name), get(name));
  const entry = (table: string, lane: number) =>
    `(v128.load (i32.add ${get(table)} (i32x4.extract_lane ${lane} ${get("bins")})))`;
  const inTime = (k: number) => words([2 * k, 2 * k + 1, 2 * k + 4, 2 * k + 5], get("time0"), get("time1"));
  const inSpace = (k: number) =>
    `(f64x2.promote_low_f32x4 ${words([k, k + 4, k, k + 4], get("space0"), get("space1"))})`;
  /** Adds to a list the lanes of a vector that a mask chooses, by their signs alone. */
  const append = (list: string, vector: string, mask: string) => `
    ${set("chosen", `(i64x2.bitmask ${mask})`)}
    (v128.store64_lane 0 ${get(list)} ${vector})
    (v128.store64_lane 1 (i32.add ${get(list)} (i32.shl (i32.and ${get("chosen")} (i32.const 1)) (i32.const 3))) ${vector})
    ${set(list, `(i32.add ${get(list)} (i32.shl (i32.popcnt ${get("chosen")}) (i32.const 3)))`)}`;
  /** Takes from a leaf's run the events that are not before the point. */
  const trim = (lane: number) => `
    (if (i32.and ${get("chosen")} (i32.const ${1 << lane})) (then
      ${set("to", `(i32x4.extract_lane ${2 * lane + 1} ${get("runs")})`)}
      (loop $trim
        ${set("to", `(i32.sub ${get("to")} (i32.const 1))`)}
        (br_if $trim (f64.ge
          (f64.load (i32.add ${get("times")} (i32.shl (i32.sub ${get("to")} (i32.const 1)) (i32.const 3)))) ${get("onet")})))
      ${set("runs", `(i32x4.replace_lane ${2 * lane + 1} ${get("runs")} ${get("to")})`)}))`;
  return `(module (import "host" "memory" (memory 0))
    ${PARTS.map((part) => `(global $${part} (export "${part}") (mut i32) (i32.const 0))`).join(" ")}
    (func (export "walk") ${declare("param", "f64", INPUTS.map((name) => `one${name}`).join(" "))} (param $root i32)
      ${declare("local", "i32", `${PARTS.join(" ")} tail pair chosen to`)}
      ${declare("local", "v128", `${INPUTS.join(" ")} zero firstBins lastBins widest lag gapx gapy bins`)}
      ${declare("local", "v128", "time0 time1 space0 space1 size change runs")}
      ${declare("local", "v128", "isOver counts isReplaced isOpened isListed isSingle")}
      ${PARTS.map((part) => set(part, `(global.get $${part})`)).join(" ")}
      ${INPUTS.map((name) => set(name, `(f64x2.splat ${get(`one${name}`)})`)).join(" ")}
      ${set("firstBins", `(v128.const i32x4 ${[lags, lags, distances, distances].map(({ first }) => first).join(" ")})`)}
      ${set("lastBins", `(v128.const i32x4 ${[lags, lags, distances, distances].map(({ count }) => count - 1).join(" ")})`)}
      ${set("widest", `(f64x2.splat (f64.const ${WIDEST}))`)}
      (i32.store ${get("queue")} ${get("root")})
      ${set("tail", `(i32.add ${get("queue")} (i32.const 8))`)}
      (loop $next
        ${set("pair", `(i32.add ${get("nodes")} (i32.mul (i32.load ${get("queue")}) (i32.const ${16 * NodeField.size})))`)}
        ${set("lag", sub(get("t"), field("t1")))}
        ${gap("x")} ${gap("y")}
        ${set("bins", `(i32x4.shr_s ${words([1, 3, 5, 7], get("lag"), add(square("gapx"), square("gapy")))} (i32.const ${BIN_SHIFT}))`)}
        ${set("bins", `(i32x4.min_s ${get("lastBins")} (i32x4.max_s ${get("zero")} (i32x4.sub ${get("bins")} ${get("firstBins")})))`)}
        ${set("bins", `(i32x4.shl (i32x4.add ${get("bins")} ${words([1, 3, 0, 2], field("classes"))}) (i32.const 4))`)}
        ${[0, 1].map((k) => set(`time${k}`, entry("byLag", k)) + set(`space${k}`, entry("byDistance", 2 + k))).join(" ")}
        ${set("size", mul(mul(field("mass"), inTime(0)), inSpace(0)))}
        ${set("change", add(add(mul(inTime(1), field("duration")), mul(inSpace(1), field("radius"))), inSpace(2)))}
        ${set("change", `(f64x2.pmin ${get("widest")} ${get("change")})`)}

        ${set("isOver", gt(get("lag"), get("zero")))}
        ${set("counts", andNot(gt(get("t"), field("t0")), gt(get("leftOut"), get("size"))))}
        ${set("isReplaced", and(get("isOver"), gt(get("replaced"), mul(mul(get("size"), get("change")), square("change")))))}
        ${set("isOpened", andNot(andNot(get("counts"), get("isReplaced")), field("children")))}
        ${append("tail", field("children"), get("isOpened"))}

        ${set("isListed", andNot(get("counts"), get("isOpened")))}
        ${set("runs", `(v128.bitselect ${field("pseudoRows")} ${field("rows")} ${get("isReplaced")})`)}
        (if (local.tee $chosen (i64x2.bitmask ${andNot(get("isListed"), get("isOver"))})) (then ${trim(0)} ${trim(1)}))
        ${set("isSingle", gt(get("single"), get("size")))}
        ${append("singles", get("runs"), and(get("isListed"), get("isSingle")))}
        ${append("doubles", get("runs"), andNot(get("isListed"), get("isSingle")))}
        (br_if $next (i32.lt_u (local.tee $queue (i32.add ${get("queue")} (i32.const 8))) ${get("tail")})))
      (i32.store (global.get $queue) ${get("doubles")})
      (i32.store offset=4 (global.get $queue) ${get("singles")})))`;
}

/** It leaves the addresses at which the two lists end at the head of the queue. */
type Walk = (...inputsAndRoot: number[]) => void;

function copyRuns(memory: Int32Array, from: number, to: number, runs: Runs): void {
  const { ends } = runs;
  for (let k = from; k < to; k++) ends[k - from] = memory[k];
  runs.length = to - from;
}

export class InteractionLists {
  /** Those of the last point. */
  readonly doubles: Runs;
  readonly singles: Runs;
  private readonly stack: Int32Array;
  private readonly links: Int32Array;
  private readonly module: WebAssembly.Exports;
  private readonly walk: Walk;
  /** With the first word of each list. */
  private resident?: { readonly space: Lease } & Record<"queue" | "doubles" | "singles", number>;

  constructor(
    private readonly tree: PseudoSources,
    private readonly tables: KernelTables,
  ) {
    const mostPairs = Math.max(...pairs([-1, ...tree.roots.values()], (last, root) => root - last));
    this.stack = new Int32Array(2 * mostPairs + 4);
    this.links = new Int32Array(tree.nodes.buffer);
    [this.doubles, this.singles] = [0, 1].map(() => ({ ends: this.stack.slice(), length: 0 }));
    this.module = instantiate(walkText(tables));
    this.walk = this.module.walk as Walk;
  }

  /** Puts the trees in the thread's memory. */
  private load() {
    const arrays = { ...this.tree, ...this.tables, queue: this.stack, doubles: this.stack, singles: this.stack };
    // In whole cache lines.
    const sizes = PARTS.map((part) => 8 * Math.ceil(arrays[part].byteLength / 64));
    const space = lease(sum(sizes));
    const firstWords = PARTS.map((part, k) => {
      const address = 8 * (space.start + sum(sizes.slice(0, k)));
      new Uint8Array(threadMemory().buffer).set(new Uint8Array(arrays[part].buffer), address);
      (this.module[part] as WebAssembly.Global).value = address;
      return address / 4;
    });
    const [queue, doubles, singles] = firstWords.slice(-3);
    return (this.resident = { space, queue, doubles, singles });
  }

  /** For a point at which λ is about `rate`. */
  list(root: number, t: number, x: number, y: number, rate: number, { replaced, leftOut, single }: Allowances): void {
    const { queue, doubles, singles } = this.resident && isCurrent(this.resident.space) ? this.resident : this.load();
    this.walk(t, x, y, replaced * rate, leftOut * rate, rate > LEAST_SUM_OF_SINGLES ? single * rate : 0, root);
    const memory = memoryWords();
    copyRuns(memory, doubles, memory[queue] >>> 2, this.doubles);
    copyRuns(memory, singles, memory[queue + 1] >>> 2, this.singles);
  }

  /** A few runs whose sum is usually of the size of the whole: the nodes beside those that hold the point. */
  listNear(root: number, t: number, x: number, y: number): void {
    const { nodes, times } = this.tree;
    const { stack, links } = this;
    const { ends } = this.singles;
    let length = 0;
    stack[0] = 2 * root;
    for (let top = 0; top >= 0;) {
      const node = stack[top--];
      if (nodes[slotOf(node, NodeField.t0)] >= t) continue;
      const lag = t - nodes[slotOf(node, NodeField.t1)];
      const x0 = nodes[slotOf(node, NodeField.x0)];
      const x1 = nodes[slotOf(node, NodeField.x1)];
      const dx = Math.max(0, x0 - x, x - x1);
      const dy = Math.max(0, nodes[slotOf(node, NodeField.y0)] - y, y - nodes[slotOf(node, NodeField.y1)]);
      const gap = dx * dx + dy * dy;
      if (gap > (x1 - x0) * (x1 - x0)) continue;
      const isReplaced = lag > 0 && !(gap === 0 && lag < nodes[slotOf(node, NodeField.duration)]);
      const children = links[2 * slotOf(node, NodeField.children)];
      if (isReplaced || children < 0) {
        const run = 2 * slotOf(node, isReplaced ? NodeField.pseudoRows : NodeField.rows);
        let to = links[run + 1];
        while (times[to - 1] >= t) to--;
        ends[length++] = links[run];
        ends[length++] = to;
      } else {
        stack[++top] = 2 * children + 1;
        stack[++top] = 2 * children;
      }
    }
    this.singles.length = length;
    this.doubles.length = 0;
  }
}
