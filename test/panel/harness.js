// The panel alone in Chromium, under the extension's content security policy. The test plays the extension's part.
import assert from "node:assert/strict";
import path from "node:path";
import { build } from "esbuild";
import { chromium } from "playwright-core";
import { findChromium } from "../editor/harness/programs.mjs";

const ROOT = path.resolve(__dirname, "../..");
const ORIGIN = "https://panel.invalid";
const PAGE = `<!doctype html><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'self'; script-src 'self'; img-src data:">
<link rel="stylesheet" href="/media/panel.css"><body><script src="/webview.js"></script>`;

const EDITOR_API = `
  globalThis.posted = [];
  globalThis.acquireVsCodeApi = () => ({
    postMessage: (message) => posted.push(message),
    getState: () => JSON.parse(sessionStorage.getItem("state")) ?? undefined,
    setState: (state) => sessionStorage.setItem("state", JSON.stringify(state)),
  });`;

async function openPanel(browser, script, settings) {
  const page = await browser.newPage({ viewport: { width: 1100, height: 900 }, ...settings });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  await page.addInitScript(EDITOR_API);
  await page.route("**", (route) => {
    const { pathname } = new URL(route.request().url());
    if (pathname === "/") return route.fulfill({ contentType: "text/html", body: PAGE });
    if (pathname === "/webview.js") return route.fulfill({ contentType: "text/javascript", body: script });
    return route.fulfill({ path: path.join(ROOT, pathname) });
  });
  await page.goto(ORIGIN);
  return {
    page,
    async send(...messages) {
      for (const message of messages) {
        await page.evaluate((data) => globalThis.dispatchEvent(new MessageEvent("message", { data })), message);
      }
    },
    /** Takes the oldest message of that type, waiting for it if need be. */
    async take(type) {
      await page.waitForFunction((type) => globalThis.posted.some((message) => message.type === type), type);
      return page.evaluate((type) => {
        const index = globalThis.posted.findIndex((message) => message.type === type);
        return globalThis.posted.splice(index, 1)[0];
      }, type);
    },
    /** Fails if the page threw, or broke the policy. */
    async close() {
      await page.close();
      assert.deepEqual(faults, []);
    },
  };
}

export async function launchPanels() {
  const entryPoints = [path.join(ROOT, "src/webview/main.ts")];
  const { outputFiles } = await build({ entryPoints, bundle: true, write: false, minifyWhitespace: true });
  const args = ["--disable-gpu", "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"];
  const browser = await chromium.launch({ executablePath: findChromium(), args });
  return { open: (settings) => openPanel(browser, outputFiles[0].text, settings), close: () => browser.close() };
}
