import { existsSync } from "node:fs";
import path from "node:path";

const CHROMIUM_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];
const CHROMIUM_PLACES = [
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
];

export function findOnPath(name) {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return folders.map((folder) => path.join(folder, name)).find(existsSync);
}

export function findChromium() {
  const { CHROMIUM } = process.env;
  const candidates = CHROMIUM ? [CHROMIUM] : [...CHROMIUM_NAMES.map(findOnPath), ...CHROMIUM_PLACES];
  return candidates.find((candidate) => candidate && existsSync(candidate));
}

/** Why this machine cannot run the editor in a browser, with the remedy; undefined when it can. */
export function obstacle() {
  if (process.platform === "win32") return "code-server does not run on Windows. Use WSL, or `npm run test:desktop`.";
  if (findChromium()) return undefined;
  return "No Chromium was found. Install it (Debian: `apt-get install chromium ripgrep`), or set CHROMIUM to its path.";
}
