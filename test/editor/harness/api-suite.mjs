import { build } from "esbuild";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";

const source = fileURLToPath(new URL("../api", import.meta.url));

/**
 * Bundles the API tests as the script that VS Code runs in its extension host. They belong to an empty extension of
 * their own, so that what they test is the installed .vsix.
 */
export async function buildApiSuite({ profile, service }, grep) {
  const folder = path.join(profile.root, "api-suite");
  mkdirSync(folder, { recursive: true });
  const manifest = {
    name: "api-suite",
    publisher: "lambdascope",
    version: "0.0.0",
    engines: { vscode: "*" },
    main: "suite.js",
  };
  writeFileSync(path.join(folder, "package.json"), JSON.stringify(manifest));

  const tests = readdirSync(source).filter((name) => name.endsWith(".test.js"));
  const loads = tests.map((name) => `require("./${name}");`).join(" ");
  const contents = `exports.run = () => require("./runner.js").runTests(() => { ${loads} }, ${JSON.stringify(grep)});`;
  const mocha = createRequire(import.meta.url).resolve("mocha");
  await build({
    stdin: { contents, resolveDir: source },
    outfile: path.join(folder, manifest.main),
    bundle: true,
    platform: "node",
    external: ["vscode", mocha],
    alias: { mocha },
    define: { "process.env.MOCK_SERVICE": JSON.stringify(service.url) },
  });
  return { extensionDevelopmentPath: folder, extensionTestsPath: path.join(folder, manifest.main) };
}
