import type { Ring } from "../../geometry/types";
import type { FileLog } from "../file-log";

export const isClosed = (ring: readonly number[]) =>
  ring.length > 2 && ring[0] === ring.at(-2) && ring[1] === ring.at(-1);

export function ringOf(coordinates: number[], line: number | undefined, log: FileLog): Ring {
  const ring = isClosed(coordinates) ? coordinates.slice(0, -2) : coordinates;
  return ring.length >= 6
    ? ring
    : log.refuse("bad-region", line, "A ring has fewer than three vertices. Add the rest.");
}
