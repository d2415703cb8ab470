// WebAssembly modules, and the one memory that a thread's modules share. Each memory reserves gigabytes of address space,
// so it is made on first use.
import compile from "watr/compile";

const PAGE_NUMBERS = 8192;
/** The first numbers are scratch space, for loops that keep nothing between runs. */
export const SCRATCH_SIZE = 32 * PAGE_NUMBERS;
/** A page for the ends of the runs of rows that a loop is to visit. */
export const RUNS = SCRATCH_SIZE;
/** Space for tables of powers. */
export const [TABLES, TABLES_SIZE] = [RUNS + PAGE_NUMBERS, 33 * PAGE_NUMBERS];
const RESERVED = TABLES + TABLES_SIZE;
/** Leases are revoked rather than let the memory outgrow this, or a few times the largest of them. */
const [USUAL_SIZE, LARGEST_KEPT] = [2 ** 22, 8];

let memory: WebAssembly.Memory | undefined;
let numbers: Float64Array | undefined;
let singles: Float32Array | undefined;
let words: Int32Array | undefined;
let runs: Int32Array | undefined;
let [used, largest, generation] = [RESERVED, 0, 0];

export const threadMemory = () => (memory ??= new WebAssembly.Memory({ initial: RESERVED / PAGE_NUMBERS }));

/** A view of it is valid until the next `lease`. */
export const memoryNumbers = () => (numbers ??= new Float64Array(threadMemory().buffer));

export const memorySingles = () => (singles ??= new Float32Array(threadMemory().buffer));

export const memoryWords = () => (words ??= new Int32Array(threadMemory().buffer));

export const memoryRuns = () => (runs ??= new Int32Array(threadMemory().buffer, 8 * RUNS, 2 * PAGE_NUMBERS));

/** A part of the memory, which any later lease may revoke. */
export interface Lease {
  readonly start: number;
  readonly size: number;
  readonly generation: number;
}

export const isCurrent = (held: Lease) => held.generation === generation;

export function lease(size: number): Lease {
  largest = Math.max(largest, size);
  if (used + size > Math.max(USUAL_SIZE, LARGEST_KEPT * largest)) [used, generation] = [RESERVED, generation + 1];
  const start = used;
  used += 8 * Math.ceil(size / 8);
  const missing = used - memoryNumbers().length;
  if (missing > 0) {
    threadMemory().grow(Math.ceil(missing / PAGE_NUMBERS));
    numbers = singles = words = runs = undefined;
  }
  return { start, size, generation };
}

export const get = (name: string) => `(local.get $${name})`;

/** Declares each of the names, which spaces part. */
export const declare = (kind: "param" | "local", type: string, names: string) =>
  names.replace(/\w+/g, (name) => `(${kind} $${name} ${type})`);

const MAX_MODULES = 500;
const modules = new Map<string, WebAssembly.Module>();

/** The exports of a module that imports the memory, and any functions, from "host". */
export function instantiate(text: string, functions: WebAssembly.ModuleImports = {}): WebAssembly.Exports {
  if (modules.size >= MAX_MODULES) modules.clear();
  const module = modules.get(text) ?? new WebAssembly.Module(compile(text));
  modules.set(text, module);
  return new WebAssembly.Instance(module, { host: { memory: threadMemory(), ...functions } }).exports;
}
