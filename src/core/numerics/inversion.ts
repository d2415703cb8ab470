const TOLERANCE = 1e-10;

/**
 * Solves cumulative(v) = target between two lags or distances, to ten digits at any scale above `finest`. In log v, it
 * interpolates where that is safe and bisects elsewhere (Chandrupatla 1997, Advances in Engineering Software 28, 145).
 */
export function invert(
  cumulative: (v: number) => number,
  target: number,
  low: number,
  high: number,
  finest: number,
): number {
  const at = (u: number) => Math.max(low, Math.min(high, Math.exp(u) - finest));
  // The latest point, and the one on the other side of the root. The ends are never evaluated.
  let [latest, other] = [Math.log(low + finest), Math.log(high + finest)];
  let [ofLatest, ofOther] = [-Infinity, Infinity];
  for (let share = 0.5; Math.abs(other - latest) > TOLERANCE;) {
    const u = latest + share * (other - latest);
    const value = cumulative(at(u)) - target;
    const hasCrossed = value < 0 !== ofLatest < 0;
    const [dropped, ofDropped] = hasCrossed ? [other, ofOther] : [latest, ofLatest];
    if (hasCrossed) [other, ofOther] = [latest, ofLatest];
    [latest, ofLatest] = [u, value];
    const along = (latest - other) / (dropped - other);
    const rise = (ofLatest - ofOther) / (ofDropped - ofOther);
    share =
      rise * rise < along && (1 - rise) * (1 - rise) < 1 - along
        ? ((ofLatest / (ofOther - ofLatest)) * ofDropped) / (ofOther - ofDropped) +
          ((((dropped - latest) / (other - latest)) * ofLatest) / (ofDropped - ofLatest)) *
            (ofOther / (ofDropped - ofOther))
        : 0.5;
    const least = Math.min(0.5, TOLERANCE / 2 / Math.abs(other - latest));
    share = Math.max(least, Math.min(1 - least, share));
  }
  return at((latest + other) / 2);
}
