import { plainHost } from "../../src/core/host";
import { gaussLegendre } from "../../src/core/numerics/quadrature-rules";
import { csvFrom, firstModelFrom } from "./study";

export const UNIT_WINDOW = "x 0 to 1\ny 0 to 1\ntime 0 to 10";

/** A model from its statements, on events given as objects with the same keys. */
export function modelFrom(body, { window = UNIT_WINDOW, events = [], files = {}, host = plainHost() } = {}) {
  const text = `${events.length ? 'catalog "events.csv"' : ""}\nwindow {\n${window}\n}\nmodel m {\n${body}\n}`;
  return firstModelFrom(text, { "events.csv": csvFrom(events), ...files }, host).model;
}

export const intensityFrom = (lambda, setting) => modelFrom(`lambda = ${lambda}`, setting).intensity();

export function pointsFrom(rows) {
  const [t, x, y] = [0, 1, 2].map((k) => Float64Array.from(rows, (row) => row[k]));
  return { t, x, y };
}

const { nodes, weights } = gaussLegendre(12);

/** A fixed composite rule, which shares nothing with the product's adaptive ones. */
export function bruteIntegral(f, from, to, panels = 8) {
  let sum = 0;
  const half = (to - from) / panels / 2;
  for (let panel = 0; panel < panels; panel++) {
    for (let i = 0; i < nodes.length; i++) sum += half * weights[i] * f(from + half * (2 * panel + 1 + nodes[i]));
  }
  return sum;
}

export function bruteBoxIntegral(f, { x0, y0, x1, y1 }, panels = 8) {
  return bruteIntegral((y) => bruteIntegral((x) => f(x, y), x0, x1, panels), y0, y1, panels);
}
