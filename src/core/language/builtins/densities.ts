import type { Builtin } from "./types";

const DELAY = { name: "dt", doc: "The delay since the earlier event." };
const DISTANCE = { name: "r", doc: "The distance from the other event." };

/** Written with plain powers and exponentials, so that they compile exactly as hand-written kernels do. */
export const DENSITIES: readonly Builtin[] = [
  {
    kind: "derived",
    name: "exponential",
    args: [DELAY, { name: "rate", doc: "One over the mean delay; above 0." }],
    definition: "rate * exp(-rate * dt)",
    doc: "The exponential density of a delay. It integrates to 1 over time.",
    units: "per unit time",
  },
  {
    kind: "derived",
    name: "omori",
    args: [
      DELAY,
      { name: "c", doc: "The delay at which the decay sets in, in the unit of time; above 0." },
      { name: "p", doc: "The exponent of the decay; above 1." },
    ],
    definition: "(p - 1) / c * (1 + dt / c)^(-p)",
    doc: "The Omori-Utsu law as the density of a delay. It integrates to 1 over time.",
    units: "per unit time",
  },
  {
    kind: "derived",
    name: "gaussian",
    args: [DISTANCE, { name: "sigma", doc: "The standard deviation along each axis, in the unit of length; above 0." }],
    definition: "exp(-r^2 / (2 * sigma^2)) / (2 * pi * sigma^2)",
    doc: "The isotropic normal density. It integrates to 1 over the plane.",
    units: "per unit area",
  },
  {
    kind: "derived",
    name: "powerlaw",
    args: [
      DISTANCE,
      { name: "d", doc: "The square of the distance at which the decay sets in, so an area; above 0." },
      { name: "q", doc: "The exponent of the decay; above 1." },
    ],
    definition: "(q - 1) / (pi * d) * (1 + r^2 / d)^(-q)",
    doc: "An isotropic density with a power-law tail. It integrates to 1 over the plane.",
    units: "per unit area",
  },
];
