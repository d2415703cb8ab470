// Random numbers by xoshiro128** (Blackman and Vigna 2021). Normal variates follow Box and Muller (1958), gamma ones
// Marsaglia and Tsang (2000), and Poisson ones Ahrens and Dieter (1974).
import seedrandom from "seedrandom";

/** Seeded by seedrandom, whose own generators are too slow for millions of draws. */
export class Random {
  private readonly state = new Int32Array(4);

  /** Different labels give independent streams, so a result never depends on the order of the work. */
  constructor(...labels: (string | number)[]) {
    const seeder = seedrandom.alea(JSON.stringify(labels));
    for (let i = 0; i < 4; i++) this.state[i] = seeder.int32();
  }

  /** On (0, 1), both ends excluded: the leading 26 bits of two steps. */
  uniform(): number {
    const { state } = this;
    let a = state[0];
    let b = state[1];
    let c = state[2];
    let d = state[3];
    let bits = 0;
    for (let step = 0; step < 2; step++) {
      const scaled = Math.imul(b, 5);
      bits = bits * 2 ** 26 + (Math.imul((scaled << 7) | (scaled >>> 25), 9) >>> 6);
      const shifted = b << 9;
      c ^= a;
      d ^= b;
      b ^= c;
      a ^= d;
      c ^= shifted;
      d = (d << 11) | (d >>> 21);
    }
    state[0] = a;
    state[1] = b;
    state[2] = c;
    state[3] = d;
    return (bits + 0.5) / 2 ** 52;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.uniform();
  }

  /** One of 0, 1, …, count − 1. */
  index(count: number): number {
    return Math.floor(count * this.uniform());
  }

  exponential(): number {
    return -Math.log(this.uniform());
  }

  normal(): number {
    return Math.sqrt(2 * this.exponential()) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** With scale 1. */
  gamma(shape: number): number {
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const d = shape - 1 / 3;
    for (;;) {
      const z = this.normal();
      const v = (1 + z / Math.sqrt(9 * d)) ** 3;
      if (v > 0 && Math.log(this.uniform()) < (z * z) / 2 + d - d * v + d * Math.log(v)) return d * v;
    }
  }

  /** Counts the arrivals of a unit-rate process before `mean`, skipping most of them with gamma draws. */
  poisson(mean: number): number {
    let count = 0;
    while (mean > 16) {
      const skipped = Math.floor(0.875 * mean);
      const arrival = this.gamma(skipped);
      if (arrival >= mean) return count + this.binomial(skipped - 1, mean / arrival);
      count += skipped;
      mean -= arrival;
    }
    const threshold = Math.exp(-mean);
    for (let product = this.uniform(); product > threshold; product *= this.uniform()) count++;
    return count;
  }

  private binomial(trials: number, chance: number): number {
    let count = 0;
    for (let i = 0; i < trials; i++) if (this.uniform() < chance) count++;
    return count;
  }
}
