import KDBush from "kdbush";

const LEAF = 8;

/** Distances to the nearest of a set of points. KDBush builds the k-d tree, but has no such search of its own. */
export class NearestPoints {
  private readonly tree: KDBush;
  private best = Infinity;
  private x = 0;
  private y = 0;
  private excluded = -1;

  /** Of the points that have these indices. */
  constructor(
    x: Float64Array,
    y: Float64Array,
    private readonly indices: ArrayLike<number>,
  ) {
    this.tree = new KDBush(indices.length, LEAF);
    for (let i = 0; i < indices.length; i++) this.tree.add(x[indices[i]], y[indices[i]]);
    this.tree.finish();
  }

  /** Infinity when there is no point but the excluded one. */
  distance(x: number, y: number, excluded = -1): number {
    this.best = Infinity;
    this.x = x;
    this.y = y;
    this.excluded = excluded;
    this.search(0, this.indices.length - 1, 0);
    return Math.sqrt(this.best);
  }

  private search(left: number, right: number, axis: number): void {
    if (right - left <= LEAF) {
      for (let i = left; i <= right; i++) this.consider(i);
      return;
    }
    const middle = (left + right) >> 1;
    const offset = (axis ? this.y : this.x) - this.tree.coords[2 * middle + axis];
    this.search(offset < 0 ? left : middle + 1, offset < 0 ? middle - 1 : right, 1 - axis);
    if (offset * offset >= this.best) return;
    this.consider(middle);
    this.search(offset < 0 ? middle + 1 : left, offset < 0 ? right : middle - 1, 1 - axis);
  }

  private consider(place: number): void {
    const { coords, ids } = this.tree;
    const dx = coords[2 * place] - this.x;
    const dy = coords[2 * place + 1] - this.y;
    const square = dx * dx + dy * dy;
    if (square < this.best && this.indices[ids[place]] !== this.excluded) this.best = square;
  }
}
