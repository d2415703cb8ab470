import { forEachEdge } from "../../geometry/shape";
import type { Shape } from "../../geometry/types";
import { rowsInBlocks, type Team } from "../../host";
import type { Study } from "../../study/types";
import type { Bins } from "./bins";

/** The volume of the window that lies in each cell, summed over the parents: this is MISD's edge correction. */
export function exposures({ window, events }: Study, bins: Bins, team: Team): Float64Array {
  const { timeEdges, kindOf, lags, patches } = bins;
  const count = events.t.length;
  const areas = rowsInBlocks(team, "Measuring rings", { count, width: patches, blockSize: 256 }, (from, to, block) => {
    for (let j = from; j < to; j++) {
      block.set(patchAreas(window.region.shape, events.x[j], events.y[j], bins), (j - from) * patches);
    }
  });
  const volumes = new Float64Array(bins.kinds * lags * patches);
  events.t.forEach((t, j) => {
    for (let lag = 0; lag < lags; lag++) {
      const overlap = Math.min(timeEdges[lag + 1], window.end - t) - Math.max(timeEdges[lag], window.start - t);
      for (let patch = 0; overlap > 0 && patch < patches; patch++) {
        volumes[(kindOf[j] * lags + lag) * patches + patch] += overlap * areas[j * patches + patch];
      }
    }
  });
  return volumes;
}

/** The area of the shape in each patch around (x, y), as a signed sum over the triangles that its edges span. */
export function patchAreas(shape: Shape, x: number, y: number, bins: Bins): Float64Array {
  const { distanceEdges: radii, rings } = bins;
  if (!radii) return Float64Array.of(1);
  const bearings = [...bins.angleCuts].flatMap((angle) => [bins.strike + angle, bins.strike - angle]);
  const lines = bearings.map((bearing) => [Math.sin(bearing), Math.cos(bearing)]);
  const areas = new Float64Array(bins.patches);
  forEachEdge(shape, (fromX, fromY, toX, toY) => {
    const [ax, ay, ex, ey] = [fromX - x, fromY - y, toX - fromX, toY - fromY];
    const length = Math.sqrt(ex * ex + ey * ey);
    const height = (ax * ey - ay * ex) / length;
    if (!height) return;
    const start = (ax * ex + ay * ey) / length;
    const crossings = lines.map(([ux, uy]) => (ax * uy - ay * ux) / (ey * ux - ex * uy));
    const shares = [0, ...crossings.filter((share) => share > 0 && share < 1).sort((a, b) => a - b), 1];
    for (let k = 1; k < shares.length; k++) {
      const middle = (shares[k - 1] + shares[k]) / 2;
      const firstPatch = bins.angleOf(ax + middle * ex, ay + middle * ey) * rings;
      const [from, to] = [start + shares[k - 1] * length, start + shares[k] * length];
      const angle = Math.atan(to / height) - Math.atan(from / height);
      for (let ring = 0, inner = 0; ring < rings; ring++) {
        const outer = triangleInDisc(height, from, to, angle, radii[ring + 1]);
        areas[firstPatch + ring] += outer - inner;
        inner = outer;
      }
    }
  });
  return areas.map((area, patch) => (area > 1e-12 * bins.patchArea(patch) ? area : 0));
}

/** The triangle has its apex, of that `angle`, at the centre; its base runs `from` and `to` past the foot of its height. */
function triangleInDisc(height: number, from: number, to: number, angle: number, radius: number): number {
  const halfChord = Math.sqrt(Math.max(0, radius * radius - height * height));
  const [enters, leaves] = [Math.max(from, -halfChord), Math.min(to, halfChord)];
  if (enters >= leaves) return (radius * radius * angle) / 2;
  const inside = Math.atan(leaves / height) - Math.atan(enters / height);
  return (height * (leaves - enters) + radius * radius * (angle - inside)) / 2;
}
