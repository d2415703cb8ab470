import assert from "node:assert/strict";
import { plainHost } from "../../../src/core/host";
import { FormulaIntensity } from "../../../src/core/model/intensity/formula-intensity";
import { compileFormula } from "../../../src/core/model/terms/program";
import { Ranges } from "../../../src/core/model/graph/interval";
import { Graph, SCALAR_OPS } from "../../../src/core/model/graph/node";
import { compileLoop } from "../../../src/core/model/simd/loop";
import { memoryNumbers, memorySingles } from "../../../src/core/numerics/wasm";
import { Random } from "../../../src/core/numerics/random";
import { assertClose } from "../../support/close";
import { intensityFrom, modelFrom, pointsFrom } from "../../support/intensity";

const arity = (op) => (op === "if" ? 3 : op === "atan2" || SCALAR_OPS[op].length > 1 ? 2 : 1);

function operation(op) {
  const graph = new Graph();
  const inputs = ["dt", "dx", "dy"].slice(0, arity(op)).map((name) => graph.variable(name));
  return { inputs, node: graph.make(op, ...inputs) };
}

const AWKWARD = [0, 1, -1, 2, -3, 0.5, 1e-300, 1e300, 709.5, -720, Infinity, -Infinity, NaN];

describe("each operator", () => {
  for (const op of Object.keys(SCALAR_OPS)) {
    it(`${op}: generated code gives the plain value, or NaN to ask for it`, () => {
      const { inputs, node } = operation(op);
      const numbers = memoryNumbers();
      const random = new Random(op);
      const [count, stride] = [1001, 1004];
      const ordinary = (row) => row % 2 === 0;
      for (let at = stride; at < 4 * stride; at++) {
        numbers[at] = ordinary(at) ? Math.exp(random.between(-4, 4)) : AWKWARD[random.index(AWKWARD.length)];
      }
      compileLoop([node], { varying: inputs, uniform: [] })(0, count, stride, 4 * stride);
      for (let row = 0; row < count; row++) {
        const args = [1, 2, 3].map((column) => numbers[column * stride + row]);
        const plain = SCALAR_OPS[op](...args);
        const excused = Number.isNaN(numbers[row]) && !ordinary(row);
        const agrees = numbers[row] === plain || Math.abs(numbers[row] - plain) <= 1e-12 * Math.abs(plain) + 1e-300;
        assert.ok(excused || agrees, `${op}(${args}) is ${numbers[row]}, not ${plain}`);
      }
    });

    it(`${op}: so it does in single precision, to six digits`, () => {
      const { inputs, node } = operation(op);
      const singles = memorySingles();
      const random = new Random(op);
      const [count, stride] = [1001, 504];
      const awkward = [0, 1, -1, 2, -3, 0.5, 1e-40, 1e38, 88.5, -100, Infinity, -Infinity, NaN];
      for (let at = 2 * stride; at < 8 * stride; at++) {
        singles[at] = at % 2 ? awkward[random.index(awkward.length)] : Math.exp(random.between(-2, 1));
      }
      compileLoop([node], { varying: inputs, uniform: [] }, "single")(0, count, stride, 4 * stride);
      for (let row = 0; row < count; row++) {
        const args = [2, 4, 6].map((column) => singles[column * stride + row]);
        const [found, plain] = [singles[row], Math.fround(SCALAR_OPS[op](...args))];
        const slack = (row % 2 ? 2e-5 : 1e-6) * Math.abs(plain) + 1e-37;
        const holds = found === plain || Math.abs(found - plain) <= slack || (row % 2 && Number.isNaN(found));
        assert.ok(holds, `${op}(${args}) is ${found}, not ${plain}`);
      }
    });

    it(`${op}: its interval holds every value`, () => {
      const { inputs, node } = operation(op);
      const ranges = new Ranges([node], inputs);
      const random = new Random(op);
      const end = () => (random.uniform() < 0.4 ? random.index(5) - 2 : random.between(-4, 4));
      for (let trial = 0; trial < 500; trial++) {
        const boxes = inputs.map(() =>
          random.uniform() < 0.3 ? Array(2).fill(end()) : [end(), end()].sort((a, b) => a - b),
        );
        boxes.forEach((box, index) => ranges.set(index, ...box));
        ranges.update();
        const value = SCALAR_OPS[op](...boxes.map((box) => random.between(...box)));
        assert.ok(
          !Number.isFinite(value) || (value >= ranges.low() && value <= ranges.high()),
          `${op} on ${boxes.join(" ")}`,
        );
      }
    });
  }
});

const random = new Random("events");
const EVENTS = Array.from({ length: 7 }, (_, i) => ({
  t: 1.3 * i - 1,
  x: random.uniform(),
  y: random.uniform(),
  m: 3 + random.uniform(),
}));

describe("sums", () => {
  it("match a plain loop, also where generated code declines", () => {
    const points = [
      [4, 0.2, 0.3],
      [9, EVENTS[2].x, EVENTS[2].y],
      [EVENTS[3].t, 0.5, 0.5],
    ];
    const model = modelFrom(
      "param n = 2\nparam a = 1.3\nlambda = t + x * past(dx^n * m + r^a / (1 + dt)^a + source(y))",
      { events: EVENTS },
    );
    const plain = ([t, x, y]) =>
      t +
      x *
        EVENTS.filter((e) => e.t < t).reduce(
          (sum, e) => sum + (x - e.x) ** 2 * e.m + (Math.hypot(x - e.x, y - e.y) / (1 + t - e.t)) ** 1.3 + e.y,
          0,
        );
    assertClose(model.intensity().at(pointsFrom(points)), points.map(plain), 1e-12);
  });

  it("recognise a kernel that is written out by hand", () => {
    for (const body of [
      "2 / ((dt + 0.1)^1.2 * (dx^2 + dy^2 + m)^2)",
      "exp(m - 3 * (t - source(t)) - (dx / 2)^2 - (dy / 2)^2)",
      "2^-dt * (1 + r * r)^-2",
    ]) {
      const [term] = compileFormula(
        modelFrom(`lambda = past(${body})`, { events: EVENTS }).definition.lambda,
        [],
      ).terms;
      assert.ok(term.lag.closed && term.spread.closed.isotropic, body);
    }
  });

  it("keep whole logarithms whole", () => {
    const intensity = intensityFrom("past(floor(log10(1000 * dt)) + floor(log2(8 * dt)))", {
      events: [{ t: 1, x: 0, y: 0 }],
    });
    assert.deepEqual([...intensity.at(pointsFrom([[2, 0, 0]]))], [6]);
  });

  it("name the likeliest parent", () => {
    const { parent, contribution } = intensityFrom("1 + past(exp(-dt))", { events: EVENTS }).likeliestParents(
      pointsFrom([
        [-2, 0, 0],
        [3, 0, 0],
      ]),
    );
    assert.deepEqual([...parent], [-1, 3]);
    assertClose(contribution, [0, Math.exp(-0.1)], 1e-12);
  });
});

describe("gradients", () => {
  const NAMES = ["a", "b", "c"];
  const PARTS = {
    background: [
      "P",
      "P * exp(P * x - P * t / 10)",
      "(P + x * t)^P",
      "P + abs(y - P / 3)",
      "if(x < 0.3, P, P * P)",
      "2 + sin(P * t) * cos(P * y)",
    ],
    weight: ["P", "exp(P * (m - 3))", "P^m", "log10(1 + P * m)", "(1 + P * t)"],
    lag: ["omori(dt, P, 1 + P)", "exponential(dt, P)", "dt^P * exp(-dt / P)", "(dt + P)^-P", "max(0, 3 * P - dt)"],
    spread: [
      "gaussian(r, P / 5)",
      "powerlaw(r, P * m / 50, 1 + P)",
      "exp(-P * r)",
      "exp(-P * (dx - P / 9)^2 - 9 * P * dy^2)",
      "gaussian(r, P * sqrt(dt) / 5)",
      "1",
    ],
  };
  const formulas = Array.from({ length: 24 }, (_, trial) => {
    const draw = new Random("formula", trial);
    const any = (choices) => choices[draw.index(choices.length)];
    const { background, weight, lag, spread } = PARTS;
    const text =
      trial % 4
        ? `${any(background)} + past(${any(weight)} * ${any(lag)} * ${any(spread)})`
        : `(${any(background.slice(0, 2))}) * exp(-past(${any(weight)} * ${any(lag)}) / 9)`;
    return text.replace(/P/g, () => any(NAMES));
  });
  for (const formula of formulas) {
    it(`agree with finite differences for ${formula}`, () => {
      const model = modelFrom(`${NAMES.map((name) => `param ${name} = 1`).join("\n")}\nlambda = ${formula}`, {
        events: EVENTS,
      });
      const program = compileFormula(model.definition.lambda, NAMES);
      const { window, events } = model.intensity();
      const at = (values) => new FormulaIntensity(program, { window, events, values, host: plainHost() });
      const values = Float64Array.of(0.6, 1, 1.4);
      const score = at(values).score();
      NAMES.forEach((_, k) => {
        const [below, above] = [-1e-4, 1e-4].map((step) => at(values.with(k, values[k] + step)));
        assertClose(
          score.expectedGradient[k],
          (above.expected() - below.expected()) / 2e-4,
          1e-5,
          1e-6 * score.expected,
        );
        assertClose(
          score.lambdaGradients[k],
          above.atTargets().map((value, i) => (value - below.atTargets()[i]) / 2e-4),
          1e-5,
          1e-7,
        );
      });
    });
  }

  it("are known to be missing for a parameter that moves a jump", () => {
    const { definition } = modelFrom("param a = 1\nparam b = 1\nlambda = a + past(r < b)", { events: EVENTS });
    assert.deepEqual(compileFormula(definition.lambda, ["a", "b"]).jumpsWith, [false, true]);
  });
});
