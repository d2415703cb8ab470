import { dot } from "../arrays";

export type Vector = readonly number[];
export type Square = readonly Vector[];

export function times(matrix: Square, vector: Vector): number[] {
  return matrix.map((row) => dot(row, vector));
}

export function scaled(vector: Vector, factor: number): number[] {
  return vector.map((value) => value * factor);
}

export function difference(a: Vector, b: Vector): number[] {
  return a.map((value, i) => value - b[i]);
}

/** Σ weights[k] · vectors[k], of the given length. */
export function combination(vectors: readonly Vector[], weights: Vector, length: number): number[] {
  return Array.from({ length }, (_, i) => vectors.reduce((sum, vector, k) => sum + weights[k] * vector[i], 0));
}
