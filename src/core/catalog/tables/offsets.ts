import { LIMITS } from "../limits";

/** A growing list of positions in a file of `total` bytes, or of anything that comes at a steady rate in it. */
export class Offsets {
  values = new Uint32Array(16);
  length = 0;

  constructor(private readonly total: number) {}

  /** `at` is how far the file has been read. */
  push(value: number, at: number): void {
    if (this.length === this.values.length) this.grow(at);
    this.values[this.length++] = value;
  }

  /** Aims at the final size, where doubling could waste half of a very long list. */
  private grow(at: number): void {
    const projected = Math.min(LIMITS.tableCells, (1.05 * this.length * this.total) / (at + 1));
    const isForeseeable = this.length >= 1 << 16;
    const larger = new Uint32Array(
      Math.ceil(isForeseeable ? Math.max(projected, 1.25 * this.length) : 4 * this.length),
    );
    larger.set(this.values);
    this.values = larger;
  }
}
