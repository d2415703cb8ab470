import { Mocha } from "mocha";
import { format } from "node:util";

/** Runs the tests that `load` declares. VS Code takes a rejection as failure. */
export async function runTests(load, grep) {
  const mocha = new Mocha({ fgrep: grep, timeout: 180_000, slow: 60_000, color: false, failZero: !grep });
  // The extension host forwards the console's arguments without formatting them. The tag tells them from its own.
  Mocha.reporters.Base.consoleLog = (...words) => console.log("mocha", format(...words));
  mocha.suite.emit("pre-require", globalThis, "api", mocha);
  load();
  const failures = await new Promise((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} API tests failed.`);
}
