import { type KdNode, treeOfPlaces } from "../../../geometry/kd-tree";
import type { Box } from "../../../geometry/types";
import { pick } from "../../../numerics/arrays";
import { countBelow } from "../../../numerics/sorted";
import type { Node } from "../../graph/node";
import { type TriggeredTerm, productOf } from "../../terms/terms";
import { pairSumOf } from "../pair-sum";
import { rangeOverAll } from "../radial-bounds";
import { type Scene, pointEvaluator, reachOf, selectSources } from "../scene";
import { type Derivative, type FastSum, mortonOrder, sharedSums } from "./fast-sum";

const LEAF_SIZE = 64;

/** A lag or squared distance beyond which the body is 0 for every source, or infinity. */
function reachIn(scene: Scene, body: Node, variable: "dt" | "r2", most: number): number {
  const beyond = (least: number) => {
    const ranges = rangeOverAll(scene, body, (input) =>
      input === body.graph.variable(variable) ? [least, most] : undefined,
    );
    return ranges.low() === 0 && ranges.high() === 0;
  };
  if (!beyond(most / 2)) return Infinity;
  let reach = most / 2;
  for (let step = 64; step > 1.01; step = Math.sqrt(step))
    while (reach > 1e-20 * most && beyond(reach / step)) reach /= step;
  return reach;
}

/** Skips the pairs that add exactly nothing. Gives nothing unless that is most of them. */
export function sumWithinReach(
  scene: Scene,
  term: TriggeredTerm,
  derivatives: readonly Derivative[],
): FastSum | undefined {
  const { lag, distance } = reachOf(scene);
  const body = productOf(term);
  const longest = reachIn(scene, body, "dt", 2 * lag);
  const farthest2 = longest < lag / 50 ? Infinity : reachIn(scene, body, "r2", 4 * distance ** 2);
  const isLocal = Math.PI * farthest2 < scene.window.region.area / 10;
  if (!isLocal && !(longest < lag / 4)) return undefined;
  const { t, x, y } = scene.events;
  const tree = treeOfPlaces(x, y, isLocal ? LEAF_SIZE : Infinity);
  const [sources, times] = [selectSources(scene.sources, tree.order), pick(t, tree.order)];
  const pairSum = pairSumOf(body, derivatives);
  return (points) => {
    const inputs = pairSum.pointNodes.map(pointEvaluator(scene, points));
    const add = (row: number, totals: Float64Array) => {
      const visit = ({ x0, y0, x1, y1, from, to, children }: KdNode<Box>): void => {
        const [dx, dy] = [
          Math.max(0, x0 - points.x[row], points.x[row] - x1),
          Math.max(0, y0 - points.y[row], points.y[row] - y1),
        ];
        if (dx * dx + dy * dy > farthest2) return;
        if (children) return children.forEach(visit);
        const own = times.subarray(from, to);
        pairSum.add(
          sources,
          from + countBelow(own, points.t[row] - longest),
          from + countBelow(own, points.t[row]),
          inputs,
          row,
          totals,
        );
      };
      visit(tree.root);
    };
    return sharedSums(scene.host, mortonOrder(points), pairSum.width, (rows, totals) =>
      rows.forEach((row, k) => add(row, totals[k])),
    );
  };
}
