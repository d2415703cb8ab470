const STEPS = 64;
const DECAY_BY_WHOLE = Float64Array.from({ length: 746 }, (_, k) => Math.exp(-k));
const DECAY_BY_STEP = Float64Array.from({ length: STEPS }, (_, k) => Math.exp(-k / STEPS));

/** exp(−x) to 1e-15: from tables, which spares a loop the call that `Math.exp` is. */
export function decay(x: number): number {
  if (!(x >= 0 && x < DECAY_BY_WHOLE.length)) return Math.exp(-x);
  const steps = (x * STEPS) | 0;
  const r = steps / STEPS - x;
  const square = r * r;
  const rest = 1 + r + square * (1 / 2 + r * (1 / 6) + square * (1 / 24 + r * (1 / 120) + square * (1 / 720)));
  return DECAY_BY_WHOLE[(steps / STEPS) | 0] * DECAY_BY_STEP[steps % STEPS] * rest;
}
