import assert from "node:assert/strict";
import { lab, range, rgb } from "d3";
import { colourScale, RAMP_CLASSES } from "../../../src/figures/colours";
import { DARK, LIGHT } from "../../../src/figures/theme";

const scaleOf = (values, rest) => colourScale({ label: "z", values, scale: "diverging", ...rest }, LIGHT);

describe("colour scales", () => {
  it("centre a diverging scale on zero, however lopsided the values", () => {
    const { classes, ruler } = scaleOf([0, 1, -1, 10, 10]);
    assert.deepEqual(ruler.domain, [-10, 10]);
    assert.equal(classes[0], (RAMP_CLASSES - 1) / 2);
    assert.equal(classes[1] - classes[0], classes[0] - classes[2]);
  });

  it("saturate at the limit, and say at which end", () => {
    const { classes, saturates } = scaleOf([3, 50, -3], { limit: 3 });
    assert.deepEqual([...classes], [RAMP_CLASSES - 1, RAMP_CLASSES - 1, 0]);
    assert.deepEqual(saturates, [false, true]);
  });

  it("are not bleached by one outlier", () => {
    assert.deepEqual(scaleOf([...range(200).map((i) => (-1) ** i), 1e6]).ruler.domain, [-1, 1]);
  });

  it("give infinite and missing values colours and names of their own", () => {
    const { classes, palette, offScale } = scaleOf([-Infinity, Infinity, NaN, 1]);
    assert.deepEqual(
      offScale.map(({ label }) => label),
      ["−∞", "+∞", "no value"],
    );
    offScale.forEach(({ colour }, i) => assert.equal(palette[classes[i]], colour));
    assert.equal(new Set(palette).size, palette.length);
    assert.deepEqual(
      scaleOf([0, 1, 10], { scale: "log" }).offScale.map(({ label }) => label),
      ["0"],
    );
  });

  it("span something when the values do not", () => {
    for (const scale of ["diverging", "sequential", "log"]) {
      for (const values of [[], [0], [NaN], [5, 5], [-2, -2], [Infinity]]) {
        const [low, high] = scaleOf(values, { scale }).ruler.domain;
        assert.ok(Number.isFinite(high - low) && low < high, `${scale} of ${values}`);
      }
    }
  });

  it("tell the two signs apart by blue against yellow, and sizes by lightness, so red and green are not needed", () => {
    for (const { diverging } of [LIGHT, DARK]) {
      const contrast = (position) => Math.abs(lab(diverging(position)).l - lab(diverging(0.5)).l);
      for (const step of [0.2, 0.3, 0.4, 0.5]) {
        assert.ok(lab(rgb(diverging(0.5 + step))).b - lab(rgb(diverging(0.5 - step))).b > 30);
        for (const sign of [-1, 1]) assert.ok(contrast(0.5 + sign * step) > contrast(0.5 + sign * (step - 0.1)));
      }
    }
  });
});
