import { cpSync } from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";
import { packageExtension } from "../../../scripts/package.mjs";
import { startCodeServer } from "./code-server.mjs";
import { startFdsnMock } from "./fdsn-mock.mjs";
import { createProfile } from "./profile.mjs";
import { findChromium, obstacle } from "./programs.mjs";
import { Workbench } from "./workbench.mjs";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];

const CHROMIUM_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

/**
 * Starts a real VS Code with the extension packaged from dist/ and installed. It works on a copy of `folder`.
 *
 *     const editor = await launchEditor({ folder: "examples/california" });
 *     const workbench = await editor.open({ file: "california.stpp" });
 *     await workbench.run("Lambdascope: Voronoi Residuals");
 *     await workbench.choice("etas").click();
 *     await workbench.resultShown();
 *     await workbench.screenshot("map.png");
 *     await editor.close();
 */
export async function launchEditor({ folder, settings, askForTrust = false } = {}) {
  if (obstacle()) throw new Error(obstacle());
  const cleanups = [];
  const close = async () => {
    while (cleanups.length > 0) await cleanups.pop()();
  };
  // The server is in a process group of its own, so a signal to this process does not reach it.
  const interrupt = () => close().finally(() => process.exit(1));
  for (const signal of SIGNALS) process.once(signal, interrupt);
  cleanups.push(() => SIGNALS.forEach((signal) => process.off(signal, interrupt)));
  try {
    const service = await startFdsnMock();
    cleanups.push(service.stop);
    const profile = createProfile({ serviceUrl: service.url, settings });
    cleanups.push(profile.remove);
    if (folder) cpSync(folder, profile.workspace, { recursive: true });
    const vsix = await packageExtension(path.join(profile.root, "lambdascope.vsix"));
    const server = await startCodeServer({ profile, vsix, askForTrust });
    cleanups.push(server.stop);
    const browser = await chromium.launch({ executablePath: findChromium(), args: CHROMIUM_FLAGS });
    cleanups.push(() => browser.close());
    const open = (options) => Workbench.open(browser, server.address, { folder: profile.workspace, ...options });
    return { profile, service, open, close };
  } catch (error) {
    await close();
    throw error;
  }
}
