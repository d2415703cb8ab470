/** Nodes and weights on [−1, 1]. */
export interface Rule {
  readonly nodes: readonly number[];
  readonly weights: readonly number[];
}

export function gaussLegendre(order: number): Rule {
  const nodes: number[] = [];
  const weights: number[] = [];
  for (let i = 0; i < order; i++) {
    let x = -Math.cos((Math.PI * (i + 0.75)) / (order + 0.5));
    let slope = 1;
    for (let step = 0; step < 8; step++) {
      let [previous, legendre] = [1, x];
      for (let k = 2; k <= order; k++) {
        [previous, legendre] = [legendre, ((2 * k - 1) * x * legendre - (k - 1) * previous) / k];
      }
      slope = (order * (x * legendre - previous)) / (x * x - 1);
      x -= legendre / slope;
    }
    nodes.push(x);
    weights.push(2 / ((1 - x * x) * slope * slope));
  }
  return { nodes, weights };
}

/** A Kronrod rule; `inner` weighs the same nodes as the Gauss rule that it extends. */
export interface NestedRule extends Rule {
  readonly inner: readonly number[];
}

/** From the Gauss rule's order, and the nodes that extend it and all the weights, from −1 up to 0. */
function kronrod(order: number, extraNodes: number[], halfWeights: number[]): NestedRule {
  const gauss = gaussLegendre(order);
  const folded = (i: number) => Math.min(i, 2 * order - i);
  const indices = Array.from({ length: 2 * order + 1 }, (_, i) => i);
  return {
    nodes: indices.map((i) => (i % 2 ? gauss.nodes[i >> 1] : Math.sign(i - order) * extraNodes[folded(i) / 2])),
    weights: indices.map((i) => halfWeights[folded(i)]),
    inner: indices.map((i) => (i % 2 ? gauss.weights[i >> 1] : 0)),
  };
}

export const KRONROD_7 = kronrod(
  3,
  [0.9604912687080203, 0.43424374934680254],
  [0.10465622602646726, 0.26848808986833345, 0.40139741477596225, 0.45091653865847414],
);

export const KRONROD_15 = kronrod(
  7,
  [0.9914553711208126, 0.8648644233597691, 0.5860872354676911, 0.20778495500789848],
  [
    0.022935322010529224, 0.06309209262997856, 0.10479001032225019, 0.14065325971552592, 0.1690047266392679,
    0.19035057806478542, 0.20443294007529889, 0.20948214108472782,
  ],
);
