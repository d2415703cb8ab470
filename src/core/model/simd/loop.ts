import type { Node } from "../graph/node";
import { isSmallPower } from "../graph/streamline";
import { nodesUnder } from "../graph/traverse";
import { IMPORTS, instruction, smallPower } from "./instructions";
import { type Assembler, LANES, type Precision } from "./lanes";
import { tableAddress, tabledPower } from "./power-tables";
import { RUNS, instantiate } from "../../numerics/wasm";

/**
 * Evaluates rows `from` up to `to`, and then the first `runs` of `memoryRuns`, counted from row `base`. Memory is a row
 * of columns of `stride` numbers: column 0 receives a lone output, and the varying inputs follow. The uniform inputs
 * stand at `scalars`, followed by the sum of each output over the rows. Columns need three spare rows, as rows are taken a
 * vector at a time. In single precision a column holds singles, and rows are counted in singles too.
 */
export interface Loop {
  (from: number, to: number, stride: number, scalars: number, runs?: number, base?: number): void;
  /** Evaluates the first `rows` for each of `points` sets of scalars, which follow one another. */
  readonly atEach: (points: number, rows: number, stride: number, scalars: number) => void;
}

export interface LoopInputs {
  readonly varying: readonly Node[];
  readonly uniform: readonly Node[];
  /** Powers that are read from tables, in the order in which `useTables` is given their exponents. */
  readonly tabled?: readonly Node[];
}

const bytes = (numbers: string) => `(i32.shl ${numbers} (i32.const 3))`;
const plus = (local: string, count: number) => `(i32.add (local.get $${local}) (i32.const ${count}))`;

const runEnd = (offset: number) =>
  `(i32.add (local.get $base) (i32.load offset=${8 * RUNS + offset} ${bytes("(local.get $run)")}))`;

/** Only numbers and slot indices reach this text, never a name or a string of the study. */
function loopText(
  outputs: readonly Node[],
  { varying, uniform, tabled = [] }: LoopInputs,
  precision: Precision,
): string {
  const lanes = LANES[precision];
  const before: string[] = [];
  const inside: string[] = [];
  let locals = 0;
  const bindIn = (statements: string[], expression: string) => {
    statements.push(`(local.set $v${locals} ${expression})`);
    return `(local.get $v${locals++})`;
  };
  // Constants are read from globals: the engine would rebuild a literal from integer registers on every pass.
  const constants = new Map<bigint, string>();
  const constant = (value: number | bigint) => {
    const bits = lanes.bitsOf(value);
    if (!constants.has(bits)) constants.set(bits, bindIn(before, `(global.get $c${constants.size})`));
    return constants.get(bits) as string;
  };
  const scalar = (index: number) => bytes(plus("scalars", index));
  const cell = (column: number) => `(i32.add (local.get $column${column}) (local.get $at))`;

  const texts = new Map<Node, string>();
  uniform.forEach((node, index) => texts.set(node, bindIn(before, lanes.pack([`(f64.load ${scalar(index)})`]))));
  varying.forEach((node, index) => texts.set(node, bindIn(inside, `(v128.load ${cell(index + 1)})`)));
  const moving = new Set(varying);
  for (const node of nodesUnder(outputs, (node) => texts.has(node))) {
    if (node.op === "number") texts.set(node, constant(node.value));
    if (node.op === "number" || node.op === "leaf" || texts.has(node)) continue;
    if (node.args.some((arg) => moving.has(arg))) moving.add(node);
    const code: Assembler = { constant, bind: (expression) => bindIn(moving.has(node) ? inside : before, expression) };
    const args = node.args.map((arg) => texts.get(arg) as string);
    const { op } = node;
    const text = () => {
      const hoist = (expression: string) => bindIn(before, expression);
      if (tabled.includes(node))
        return tabledPower(precision, code, hoist, [tableAddress(tabled.indexOf(node)), ...args]);
      const isSmall = op === "power" && isSmallPower(node.args[1]);
      return isSmall ? smallPower(lanes, code, args[0], node.args[1].value) : instruction(lanes, code, op, args);
    };
    texts.set(node, code.bind(text()));
  }

  const each = (line: (index: number, text: string) => string) =>
    outputs.map((node, index) => line(index, texts.get(node) as string)).join("\n");
  // Singles are added up for one run only, as a long sum of them would lose its small terms.
  const running = lanes === LANES.double ? "sum" : "part";
  const accumulate = (kept: (text: string) => string) =>
    each((k, text) => `(local.set $${running}${k} (${lanes.shape}.add (local.get $${running}${k}) ${kept(text)}))`);
  const carryOver = (k: number) =>
    `(local.set $sum${k} (f64x2.add (local.get $sum${k}) ${lanes.widened(`(local.get $part${k})`)}))
     (local.set $part${k} (v128.const i64x2 0 0))`;
  const rowBytes = 16 / lanes.count;
  const address = (row: string) => `(i32.mul (local.get $${row}) (i32.const ${rowBytes}))`;
  const laneStarts = [0, 4, 8, 12].map((byte) => byte - (byte % rowBytes)).join(" ");
  const lane = (index: number, sum: number) => `(f64x2.extract_lane ${index} (local.get $sum${sum}))`;
  const repeat = (count: number, line: (index: number) => string) =>
    Array.from({ length: count }, (_, i) => line(i)).join("\n");
  // With derivatives the constants outnumber the registers, so two vectors share each reading of them.
  const isInner = new Set(inside.map((statement) => /\$v\d+/.exec(statement)?.[0]));
  const ofSecond = (text: string) =>
    text.replace(/\$v\d+/g, (name) => (isInner.has(name) ? `${name}b` : name)).replace("v128.load", "$& offset=16");
  const twoAtATime = () => `(block $few (loop $many
    (br_if $few (i32.ge_s ${plus("at", 32)} (local.get $end)))
    ${inside.flatMap((statement) => [statement, ofSecond(statement)]).join("\n")}
    ${accumulate((text) => `(${lanes.shape}.add ${text} ${ofSecond(text)})`)}
    (local.set $at ${plus("at", 32)})
    (br $many)))`;
  return `(module
    (import "host" "memory" (memory 0))
    ${Object.keys(IMPORTS)
      .map((name) => `(import "host" "${name}" (func $${name} (param f64 f64) (result f64)))`)
      .join("\n")}
    ${[...constants.keys()]
      .map(
        (bits, index) =>
          `(global $c${index} (mut v128) (v128.const i64x2 0x${bits.toString(16)} 0x${bits.toString(16)}))`,
      )
      .join("\n")}
    (func $loop (export "loop")
      (param $from i32) (param $to i32) (param $stride i32) (param $scalars i32) (param $runs i32) (param $base i32)
      (local $at i32) (local $end i32) (local $run i32) (local $wanted v128)
      ${repeat(varying.length + 1, (index) => `(local $column${index} i32)`)}
      ${repeat(locals, (index) => `(local $v${index} v128) ${outputs.length > 1 ? `(local $v${index}b v128)` : ""}`)}
      ${each((index) => `(local $sum${index} v128) (local $part${index} v128)`)}
      ${repeat(varying.length + 1, (index) => `(local.set $column${index} (i32.mul (local.get $stride) (i32.const ${8 * index})))`)}
      ${before.join("\n")}
      (block $finished (loop $nextRun
        (local.set $at ${address("from")})
        (local.set $end ${address("to")})
        ${outputs.length > 1 ? twoAtATime() : ""}
        (block $done (loop $next
          ${inside.join("\n")}
          (v128.store ${cell(0)} ${texts.get(outputs[0])})
          (if (i32.ge_s ${plus("at", 16)} (local.get $end)) (then
            (local.set $wanted (i32x4.lt_s (v128.const i32x4 ${laneStarts})
              (i32x4.splat (i32.sub (local.get $end) (local.get $at)))))
            ${accumulate((text) => `(v128.and ${text} (local.get $wanted))`)}
            (br $done)))
          ${accumulate((text) => text)}
          (local.set $at ${plus("at", 16)})
          (br $next)))
        ${running === "part" ? each(carryOver) : ""}
        (br_if $finished (i32.ge_u (local.get $run) (local.get $runs)))
        (local.set $from ${runEnd(0)})
        (local.set $to ${runEnd(4)})
        (local.set $run ${plus("run", 1)})
        (br $nextRun)))
      ${each((index) => `(f64.store ${scalar(uniform.length + index)} (f64.add ${lane(0, index)} ${lane(1, index)}))`)})
    (func (export "atEach") (param $points i32) (param $rows i32) (param $stride i32) (param $scalars i32)
      (loop $next
        (call $loop (i32.const 0) (local.get $rows) (local.get $stride) (local.get $scalars) (i32.const 0) (i32.const 0))
        (local.set $scalars ${plus("scalars", uniform.length + outputs.length)})
        (br_if $next (local.tee $points ${plus("points", -1)})))))`;
}

export function compileLoop(outputs: readonly Node[], inputs: LoopInputs, precision: Precision = "double"): Loop {
  const { loop, atEach } = instantiate(loopText(outputs, inputs, precision), IMPORTS);
  return Object.assign(loop, { atEach }) as Loop;
}
