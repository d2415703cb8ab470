import assert from "node:assert/strict";
import fc from "fast-check";
import { formatValue } from "../../../src/figures/text";
import { ticksAcross, ticksOf } from "../../../src/figures/ticks";

const labels = (ruler, count = 5) => ticksOf({ axis: {}, ...ruler }, count).map((tick) => tick.label);

describe("axis ticks", () => {
  it("name the hemisphere, also beyond the date line", () => {
    assert.deepEqual(labels({ domain: [170, 190], degrees: "lon" }), ["170°E", "175°E", "180°", "175°W", "170°W"]);
    assert.deepEqual(labels({ domain: [-0.2, 0.1], degrees: "lat" }, 3), ["0.2°S", "0.1°S", "0.0°", "0.1°N"]);
  });

  it("put dates where they fall, in UTC", () => {
    const ticks = ticksOf({ axis: { epoch: Date.UTC(1999, 11, 1) }, domain: [0, 100] }, 3);
    assert.deepEqual(
      ticks.map(({ value, label }) => [value, label]),
      [
        [0, "Dec\n1999"],
        [31, "Jan\n2000"],
        [62, "Feb"],
        [91, "Mar"],
      ],
    );
  });

  it("give the day once for times of day", () => {
    const ruler = { axis: { epoch: Date.UTC(2019, 6, 6) }, domain: [0, 1] };
    assert.deepEqual(labels(ruler, 2), ["00:00\n2019-07-06", "12:00", "00:00\n2019-07-07"]);
  });

  it("write zero plainly among powers of ten", () => {
    assert.deepEqual(labels({ domain: [0, 2e-6] }, 2), ["0", "10⁻⁶", "2×10⁻⁶"]);
  });

  it("mark decades on a log axis", () => {
    assert.deepEqual(labels({ axis: { log: true }, domain: [5e-8, 2e-4] }), ["10⁻⁷", "10⁻⁶", "10⁻⁵", "10⁻⁴"]);
  });

  it("read as the value at which they stand, at any scale", () => {
    const superscripts = (text) => text.normalize("NFKC").replaceAll("−", "-");
    const valueOf = (label) =>
      Number(
        superscripts(label.replace(/(×|^)10(?=[⁻⁰¹²³⁴-⁹])/, (_, times) => (times ? "e" : "1e"))).replaceAll(",", ""),
      );
    const property = fc.property(
      fc.integer({ min: -12, max: 12 }),
      fc.integer({ min: -9999, max: 9999 }),
      fc.integer({ min: 1, max: 999 }),
      (exponent, low, span) => {
        const domain = [low * 10 ** exponent, (low + span) * 10 ** exponent];
        for (const { value, label } of ticksAcross({ axis: {}, domain }, 400)) {
          assert.ok(Math.abs(valueOf(label) - value) <= 1e-9 * Math.abs(value), `${label} stands at ${value}`);
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe("values in tables", () => {
  it("keep infinities, missing values and the decimals of a log-likelihood", () => {
    const values = [Infinity, -Infinity, NaN, 0, -15310.951, 1995, 0.012346, 2.5e-7];
    assert.deepEqual(values.map(formatValue), ["∞", "−∞", "–", "0", "−15,310.95", "1995", "0.01235", "2.5×10⁻⁷"]);
  });
});
