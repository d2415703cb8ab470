import seedrandom from "seedrandom";

const EVENTS = 10_072;

/** The benchmark's unit, in seconds: the ETAS kernel summed over all pairs of 10,072 events, as anyone would write it. */
export function timePlainLoop() {
  const random = seedrandom("plain loop");
  const column = (size) => Float64Array.from({ length: EVENTS }, () => size * random());
  const [t, x, y] = [column(23_000).sort(), column(15), column(15)];
  const [c, p, d, q] = [0.03, 1.15, 0.002, 1.95];
  const started = performance.now();
  let sum = 0;
  for (let i = 0; i < EVENTS; i++) {
    for (let j = 0; j < i; j++) {
      const dx = x[i] - x[j];
      const dy = y[i] - y[j];
      sum += Math.exp(-p * Math.log(1 + (t[i] - t[j]) / c) - q * Math.log(1 + (dx * dx + dy * dy) / d));
    }
  }
  // The sum is returned so that the loop cannot be optimised away.
  return { seconds: (performance.now() - started) / 1000, sum };
}
