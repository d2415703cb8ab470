/**
 * Removes the rounding error of a few operations on decimals no larger than `scale`, so that -117.4 + 0.1 is the very
 * number that a user gets by typing -117.3.
 */
export function asDecimal(value: number, scale: number): number {
  const places = Math.min(22, 14 - Math.ceil(Math.log10(scale)));
  if (!(places >= 0)) return value;
  const unit = Number(`1e${places}`);
  return Math.round(value * unit) / unit + 0;
}

/** Programs write edges such as -117.30000000000001, which stands for the decimal -117.3. */
export function withoutNoise(edge: number): number {
  return Math.round(edge * 1e10) / 1e10 + 0;
}

/** Moves a longitude by whole turns and keeps its decimals. */
export function turnLongitude(lon: number, turns: number): number {
  return turns === 0 ? lon : Math.round((lon + 360 * turns) * 1e12) / 1e12;
}

/** The whole turns that bring a longitude within 180° of another. */
export function turnsToward(lon: number, centre: number): number {
  return Math.abs(lon - centre) <= 180 ? 0 : Math.round((centre - lon) / 360);
}

export function longitudeNear(lon: number, centre: number): number {
  return turnLongitude(lon, turnsToward(lon, centre));
}

/** For each range of longitude, the whole turns that pack all of them into the narrowest span. */
export function turnsToGather(ranges: readonly { readonly x0: number; readonly x1: number }[]): number[] {
  const sorted = ranges.toSorted((a, b) => a.x0 - b.x0);
  let reach = sorted[0].x1;
  let widest = { gap: 0, middle: 0 };
  for (const { x0, x1 } of sorted) {
    if (x0 - reach > widest.gap) widest = { gap: x0 - reach, middle: (x0 + reach) / 2 };
    reach = Math.max(reach, x1);
  }
  const narrowerAcross = widest.gap > Math.max(1e-6, sorted[0].x0 + 360 - reach);
  const turnsOfEast = widest.middle > 90 ? -1 : 0;
  return ranges.map(({ x0 }) => (narrowerAcross ? turnsOfEast + Number(x0 < widest.middle) : 0));
}
