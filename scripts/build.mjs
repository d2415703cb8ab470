// node scripts/build.mjs [NAME...] builds dist/NAME.js, and the bundles that it starts or loads. The default is all.
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { mkdir, rename, writeFile } from "node:fs/promises";
import path from "node:path";
import { inspect } from "node:util";
import { Script } from "node:vm";
import * as esbuild from "esbuild";
import { licenceNotices } from "./support/licences.mjs";
import { root } from "./support/processes.mjs";

// Parsing is most of a short run, and it is quicker without spaces and comments. Names stay, for profiles.
const NODE = {
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  legalComments: "none",
  platform: "node",
  format: "cjs",
  target: "node20",
  supported: { "dynamic-import": false },
};

// Large libraries for files that few studies have: see src/core/catalog/libraries.ts.
const DEFERRED = readdirSync(path.join(root, "src/core/catalog/deferred")).map(
  (file) => `deferred/${path.parse(file).name}`,
);

const BUNDLES = {
  ...Object.fromEntries(DEFERRED.map((name) => [name, { entry: `src/core/catalog/${name}.ts`, minify: true }])),
  cli: { entry: "src/node/launch.ts", uses: ["cli.main", "worker", "render"], banner: { js: "#!/usr/bin/env node" } },
  worker: { entry: "src/node/launch.ts", uses: ["worker.main", ...DEFERRED] },
  "cli.main": { entry: "src/cli/main.ts" },
  "worker.main": { entry: "src/workers/worker.ts" },
  render: { entry: "src/node/render.ts", minify: true },
  library: { entry: "src/core/index.ts", uses: DEFERRED },
  server: { entry: "src/server/main.ts", uses: ["worker"] },
  extension: { entry: "src/extension/main.ts", uses: ["server", "worker", "webview"], external: ["vscode"] },
  webview: { entry: "src/webview/main.ts", platform: "browser", format: "iife", target: "es2022", minify: true },
};

const COMMON = { absWorkingDir: root, bundle: true, write: false, logLevel: "silent", mainFields: ["module", "main"] };

/** What takes long to load stays in a bundle of its own: Plot, a DOM and the coastlines, and the deferred libraries. */
const separateBundles = {
  name: "separate-bundles",
  setup(build) {
    build.onResolve({ filter: /\/render$/ }, ({ kind }) =>
      kind === "dynamic-import" ? { path: "./render.js", external: true } : undefined,
    );
    build.onResolve({ filter: /^\.\/deferred\// }, (file) => ({ path: `${file.path}.js`, external: true }));
  },
};

let declarationsSource;

async function evaluateDeclarations(file) {
  const { outputFiles } = await esbuild.build({ ...COMMON, entryPoints: [file], format: "esm" });
  const base64 = Buffer.from(outputFiles[0].contents).toString("base64");
  const { DECLARATIONS } = await import(`data:text/javascript;base64,${base64}`);
  const literal = inspect(DECLARATIONS, { depth: null, maxArrayLength: null, maxStringLength: null });
  return `export const DECLARATIONS = ${literal};`;
}

/** Replaces the table's declarations by their value, so that a bundle that needs only them leaves the core out. */
const inlineDeclarations = {
  name: "inline-declarations",
  setup(build) {
    build.onLoad({ filter: /jobs[\\/]declarations\.ts$/ }, async (file) => ({
      contents: await (declarationsSource ??= evaluateDeclarations(file.path)),
    }));
  },
};

/** A program that starts during a build sees the old file or the new one, never half of it. */
async function replaceFile(file, contents) {
  const temporary = `${file}.${process.pid}.tmp`;
  await mkdir(path.dirname(file), { recursive: true });
  await writeFile(temporary, contents, { mode: path.basename(file) === "cli.js" ? 0o755 : 0o644 });
  await rename(temporary, file);
}

/** The script and the bytecode that src/node/launch.ts reads. What is not ASCII by now is in patterns, and is escaped. */
function launched({ path: file, text }) {
  const ascii = text.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  const stamp = `// ${createHash("sha256").update(ascii).digest("hex")}`;
  const contents = `${stamp}\n(function (require, __filename, __dirname) {${ascii}\n})`;
  const cache = Buffer.concat([Buffer.from(stamp), new Script(contents).createCachedData()]);
  return [
    { path: file, contents },
    { path: file.replace(/main\.js$/, "cache"), contents: cache },
  ];
}

async function buildBundle(name) {
  const options = { ...BUNDLES[name] };
  delete options.entry;
  delete options.uses;
  const { outputFiles, metafile } = await esbuild.build({
    ...COMMON,
    ...NODE,
    entryPoints: { [name]: BUNDLES[name].entry },
    outdir: "dist",
    metafile: true,
    loader: { ".css": "text" },
    plugins: [separateBundles, inlineDeclarations],
    ...options,
  });
  const files = name.endsWith(".main") ? outputFiles.flatMap(launched) : outputFiles;
  await Promise.all(files.map((file) => replaceFile(file.path, file.contents)));
  return metafile;
}

const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BUNDLES);
const unknown = asked.filter((name) => !Object.hasOwn(BUNDLES, name));
if (unknown.length > 0) {
  console.error(`No bundle is called ${unknown[0]}. The bundles are ${Object.keys(BUNDLES).join(", ")}.`);
  process.exit(2);
}

const withUsed = (name) => [name, ...(BUNDLES[name].uses ?? []).flatMap(withUsed)];
const names = [...new Set(asked.flatMap(withUsed))];
const builds = await Promise.allSettled(names.map(buildBundle));
builds.forEach((build, index) => {
  if (build.status === "fulfilled") return;
  console.error(`dist/${names[index]}.js: ${build.reason.message.slice(0, 2000)}`);
  process.exitCode = 1;
});

if (!process.exitCode && names.length === Object.keys(BUNDLES).length) {
  const notices = licenceNotices(builds.map((build) => build.value));
  await replaceFile(path.join(root, "dist", "THIRD-PARTY-LICENSES.txt"), notices);
}
