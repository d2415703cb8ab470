import assert from "node:assert/strict";
import { range } from "d3";
import fc from "fast-check";
import { barEdges, curveFrame } from "../../../src/figures/curve/layout";
import { markup } from "../../../src/figures/elements";
import { figure } from "../../../src/figures/figure";
import { curveView } from "../../support/views";
import { MEDIUM, textsOf } from "./support";

/** The pieces of the observed line, in the curve's own units. */
function drawnPieces(view) {
  const { left, top, width, height, x, y } = curveFrame(view.curve, MEDIUM);
  const along = ([low, high], share) => low + share * (high - low);
  const vertex = ([a, b]) => [along(x.domain, (a - left) / width), along(y.domain, 1 - (b - top) / height)];
  const pieces = figure(view, MEDIUM).querySelector(".observed path").getAttribute("d").split("M").slice(1);
  return pieces.map((piece) =>
    piece
      .replace("Z", "")
      .split("L")
      .map((pair) => vertex(pair.split(",").map(Number))),
  );
}

const rounded = (pieces) =>
  pieces.map((piece) => piece.map((vertex) => vertex.map((value) => Number(value.toFixed(2)) + 0)));

describe("curves", () => {
  it("pass through their values, and leave a gap at NaN", () => {
    const view = curveView({ argument: [0, 1, 2, 3, 4], observed: [5, 7, NaN, -1, 2] });
    assert.deepEqual(rounded(drawnPieces(view)), [
      [
        [0, 5],
        [1, 7],
      ],
      [
        [3, -1],
        [4, 2],
      ],
    ]);
  });

  it("keep a lone spike among 100,000 values while drawing few of them", () => {
    const observed = new Float64Array(100_000).map((_, i) => (i === 54_321 ? 9 : Math.sin(i)));
    const [piece] = rounded(drawnPieces(curveView({ argument: observed.map((_, i) => i), observed })));
    assert.ok(piece.length < 4000);
    assert.ok(piece.some(([x, y]) => Math.abs(x - 54_321) < 1 && y === 9));
  });

  it("name their axes, units and parts", () => {
    const envelope = { low: [-1, -1], high: [1, 1], label: "95% band" };
    const picture = figure(curveView({ argument: [0, 1], observed: [0, 2], theory: [0, 0], envelope }), MEDIUM);
    for (const text of ["Distance (km)", "L", "observed", "expected", "95% band"])
      assert.ok(textsOf(picture).includes(text), text);
    assert.ok(picture.querySelector(".envelope path"));
  });

  it("mark values that the axis cannot hold", () => {
    const view = curveView({ y: { label: "Rate", log: true }, argument: [1, 2, 3], observed: [0, 1, Infinity] });
    assert.ok(textsOf(figure(view, MEDIUM)).includes("off the scale: 0 or less, +∞"));
  });

  it("centre bars on their arguments", () => {
    assert.deepEqual(barEdges({ argument: [1, 3, 5], x: {} }), [0, 2, 4, 6]);
  });

  it("draw any values in any style without a broken coordinate or a style of their own", () => {
    const value = fc.constantFrom(NaN, Infinity, -Infinity, 0, 1e-9, -3, 2, 2.5, 4e11);
    const rows = fc.array(fc.tuple(value, value, value), { maxLength: 5 });
    const style = fc.constantFrom("line", "steps", "dots", "bars", "errorBars");
    const property = fc.property(rows, style, fc.boolean(), (rows, style, log) => {
      const [observed, low, high] = range(3).map((i) => rows.map((row) => row[i]));
      const axes = { x: { label: "x", log }, y: { label: "y", log } };
      const curve = {
        ...axes,
        argument: range(rows.length),
        observed,
        theory: low,
        envelope: { low, high, label: "band" },
        style,
      };
      assert.doesNotMatch(markup(figure(curveView(curve), MEDIUM)), /NaN|Infinity|undefined|<style|\sstyle=/);
    });
    fc.assert(property, { seed: 1, numRuns: 120 });
  });
});
