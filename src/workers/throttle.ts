import type { Host } from "../core/host";

/** Passes on at most one report in each interval, and none in the first. */
export function throttled(progress: Host["progress"], intervalMs: number): Host["progress"] {
  let last = performance.now();
  return (message, fraction) => {
    if (performance.now() - last < intervalMs) return;
    last = performance.now();
    progress(message, fraction);
  };
}
