import { range } from "d3-array";
import { boxShape } from "../../../src/core/geometry/shape";
import { Random } from "../../../src/core/numerics/random";
import { assertClose } from "../../support/close";
import { modelFrom } from "../../support/intensity";

/** A power law with q = 3/2 has the mass of a solid angle. */
function massInBox({ x0, y0, x1, y1 }, { x, y }, d) {
  const corner = (u, v) => Math.atan((u * v) / Math.sqrt(d * (u * u + v * v + d))) / (2 * Math.PI);
  return corner(x1 - x, y1 - y) - corner(x0 - x, y1 - y) - corner(x1 - x, y0 - y) + corner(x0 - x, y0 - y);
}

describe("many kernels in many cells", () => {
  for (const [size, offset, height] of [
    [1, 0, 1],
    [1e4, 5e6, 1],
    [1e-9, 0, 1e-40],
    [1e12, 0, 1e30],
  ]) {
    it(`have their closed form, in a square of side ${size} at ${offset}`, () => {
      const random = new Random("cells");
      const place = (share) => offset + size * share;
      const events = range(300).map((t) => ({
        t: t - 400,
        x: place(random.uniform() ** 3),
        y: place(random.uniform()),
      }));
      const side = `${offset} to ${offset + size}`;
      const d = (0.003 * size) ** 2;
      const model = modelFrom(`lambda = past(${height} * powerlaw(r, ${d}, 1.5))`, {
        window: `x ${side}\ny ${side}\ntime 0 to 1`,
        events,
      });
      const boxes = range(400).map((cell) => {
        const [x, y] = [(cell % 20) / 20, Math.floor(cell / 20) / 20];
        return { x0: place(x ** 2), x1: place((x + 0.05) ** 2), y0: place(y), y1: place(y + 0.05) };
      });
      const masses = boxes.map((box) => events.reduce((sum, event) => sum + height * massInBox(box, event, d), 0));
      const shapes = boxes.map(boxShape);
      assertClose(model.intensity().integrate(shapes), masses, 3e-7);
      const copy = { ...model.intensity().events };
      assertClose(model.intensity(copy, { coarse: true }).integrate(shapes), masses, 3e-4);
    });
  }
});
