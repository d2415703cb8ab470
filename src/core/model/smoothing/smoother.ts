import type { Window } from "../../geometry/types";
import type { Team } from "../../host";
import type { FieldCall } from "../../language/checked";
import type { Study } from "../../study/types";
import { KernelTree } from "./kernel-tree";
import { placeKernels, type Kernels } from "./kernels";
import { LocationEdge } from "./location-edge";

/** All of a `smooth()` that does not depend on the events' weights. */
export interface Smoother {
  readonly window: Window;
  readonly team: Team;
  readonly kernels: Kernels;
  readonly tree: KernelTree;
  /** The same kernels with time left out. */
  readonly spatialTree: KernelTree;
  readonly edge?: LocationEdge;
}

export function createSmoother(study: Study, call: FieldCall, team: Team): Smoother {
  const { window } = study;
  const kernels = placeKernels(study, call);
  const tree = new KernelTree(kernels);
  const edge = call.options.edge === "location" ? new LocationEdge(kernels, window) : undefined;
  const spatialTree = edge && kernels.tau ? new KernelTree({ ...kernels, tau: undefined }) : tree;
  return { window, team, kernels, tree, spatialTree, edge };
}
