import { refuseInSpace } from "../../geometry/spaces";
import type { Slab } from "../../geometry/types";
import { invert } from "../../numerics/inversion";
import { Needs, needsAny } from "../graph/node";
import { ColumnKernel, reachInSlab } from "../integrals/columns/column-kernel";
import { ofSource } from "../integrals/integrand/held";
import type { Reach, Scene } from "../sums/scene";
import { atLevels, readsLevel } from "../terms/levels";
import { type TriggeredTerm, isRadial, productOf } from "../terms/terms";
import { type OffspringSampler, offspringSampler } from "./offspring-samplers";
import type { Population } from "./population";
import { isInside } from "./run";

/**
 * Offspring in a volume. The planar sampler draws how many and when, and for a kernel that factors also where across.
 * The height comes by inverting its integral, and for any other kernel the distance then comes given the height.
 */
function columnSampler(scene: Scene, whole: TriggeredTerm, reach: Reach, { low, high }: Slab): OffspringSampler {
  const { region } = scene.window;
  const [term, ...others] = atLevels(whole);
  const inSlab = reachInSlab(scene, reach.distance);
  const kernel = new ColumnKernel(scene, term, inSlab);
  const { solid, heights } = kernel;
  if (others.length > 0 || (solid && (!isRadial(term.spread) || needsAny(productOf(term), Needs.step)))) {
    refuseInSpace(
      "Simulating this kernel",
      region,
      "it must be a function of z and dz times a planar one, or one of r, z and dz",
    );
  }
  // A formula of z need have no value beyond the slab.
  const staysInSlab = readsLevel(productOf(term), ["z"]);
  const marginal = solid?.marginal((source, side) =>
    staysInSlab ? (side ? heights[source] - low : high - heights[source]) : inSlab.height,
  );
  const below = (source: number, z: number) => {
    const [from, to] = [low - heights[source], z - heights[source]];
    return kernel.weight(source, from, to).value * (marginal?.(ofSource(source), from, to).value ?? 1);
  };
  const totals = heights.map((_, source) => below(source, high));
  const weights = solid ? totals.map((total) => total / region.area) : totals;
  const planar = offspringSampler(kernel.weighted(weights), kernel.planar, reach);
  return (source) => {
    const { mean, draw } = planar(source);
    return {
      mean,
      draw(count, run) {
        const { random, population } = run;
        const add: Population["add"] = (t, x, y) => {
          const target = totals[source] * random.uniform();
          const z = low + invert((rise) => below(source, low + rise), target, 0, high - low, high - low);
          if (!solid) return population.add(t, x, y, z);
          const within = (radius: number) => solid.massWithin(ofSource(source), z - heights[source], radius);
          const radius = invert(
            within,
            within(reach.distance) * random.uniform(),
            0,
            reach.distance,
            1e-14 * reach.distance,
          );
          const angle = 2 * Math.PI * random.uniform();
          const [childX, childY] = [
            scene.events.x[source] + radius * Math.cos(angle),
            scene.events.y[source] + radius * Math.sin(angle),
          ];
          if (isInside(region, childX, childY)) population.add(t, childX, childY, z);
        };
        draw(count, { random, population: { add } });
      },
    };
  };
}

/** In any space. */
export function samplerOf(scene: Scene, term: TriggeredTerm, reach: Reach): OffspringSampler {
  const { slab } = scene.window.region;
  return slab ? columnSampler(scene, term, reach, slab) : offspringSampler(scene, term, reach);
}
