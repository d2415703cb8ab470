/** A cache that drops its least recently used entries once their weight passes a budget. The newest always stays. */
export class Recent<Value> {
  private readonly entries = new Map<string, Value>();

  constructor(
    private readonly budget: number,
    private readonly weigh: (value: Value) => number = () => 1,
  ) {}

  get(key: string): Value | undefined {
    const value = this.entries.get(key);
    if (value !== undefined) this.set(key, value);
    return value;
  }

  set(key: string, value: Value): void {
    this.entries.delete(key);
    let weight = [...this.entries.values(), value].reduce((sum, entry) => sum + this.weigh(entry), 0);
    for (const [oldKey, oldValue] of this.entries) {
      if (weight <= this.budget) break;
      weight -= this.weigh(oldValue);
      this.entries.delete(oldKey);
    }
    this.entries.set(key, value);
  }

  delete(key: string): void {
    this.entries.delete(key);
  }
}
