// dist/cli.js and dist/worker.js are this file. Each runs its NAME.main.js, with the bytecode that the build left in
// NAME.cache if that suits this V8, since parsing is most of the start-up.
import { readFileSync } from "node:fs";
import { Script } from "node:vm";

const stem = __filename.replace(/\.js$/, "");
const filename = `${stem}.main.js`;
const source = readFileSync(filename, "latin1");

/** V8 checks only the length of the source, so a cache starts with the source's first line, which holds its hash. */
function bytecode(): Buffer | undefined {
  const stamp = source.slice(0, source.indexOf("\n"));
  try {
    const cache = readFileSync(`${stem}.cache`);
    return cache.toString("latin1", 0, stamp.length) === stamp ? cache.subarray(stamp.length) : undefined;
  } catch {
    return undefined;
  }
}

new Script(source, { filename, cachedData: bytecode() }).runInThisContext()(require, __filename, __dirname);
