import assert from "node:assert/strict";
import { BUILTINS } from "../../../src/core/language/builtins/table";
import { checkCondition, checkStudy } from "../../../src/core/language/check";
import { formatDate, parseDate } from "../../../src/core/language/dates";
import { partsOf } from "../../../src/core/language/formulas";
import { OPERATIONS } from "../../../src/core/language/operators";
import { excerpt, positionAt, textAt } from "../../../src/core/language/position";
import { assertClose } from "../../support/close";
import { FULL_STUDY, modelOf, WINDOW } from "./samples";

function evaluate(formula, point) {
  if (formula.kind === "number") return formula.value;
  if (formula.kind === "textMatch") return Number(point[formula.mark] === formula.text);
  if (formula.kind !== "operation") return point[formula.name];
  return OPERATIONS[formula.operator](...formula.operands.map((operand) => evaluate(operand, point)));
}

const valueOf = (text, point = {}, columns = undefined) => evaluate(checkCondition(text, columns), point);

function sound(text, columns) {
  const { study, problems } = checkStudy(text, columns);
  assert.deepEqual(problems, []);
  return study;
}

describe("operators", () => {
  const point = { x: 2, y: 3, t: 0, m: NaN };
  for (const [text, wanted] of [
    ["1 + x * y", 7],
    ["10 - x - y", 5],
    ["12 / x / y", 2],
    ["-x^2", -4],
    ["x^y^x", 512],
    ["x^-1 * 4", 2],
    ["x * -y", -6],
    ["+x - -y", 5],
    [".5e1 + 5.", 10],
    ["x + 1 >= y", 1],
    ["x > y", 0],
    ["x != y", 1],
    ["not x > y", 1],
    ["not t and t", 0],
    ["x or t and t", 1],
    ["x and y", 1],
    ["t or y", 1],
    ["t and m > 1", 0],
    ["x or m > 1", 1],
    ["x and m > 1", NaN],
    ["m != 1", NaN],
    ["not missing(m) and m > 1", 0],
    ["min(5, y, x, 4) + max(1, y, x)", 5],
    ["if(otherwise: 1, then: 2, condition: x)", 2],
  ]) {
    it(`${text} is ${wanted}`, () => assert.equal(valueOf(text, point), wanted));
  }

  it("compares text marks, and finds empty ones missing", () => {
    const columns = [{ name: "event type", type: "text" }];
    const blast = { "event type": "blast" };
    assert.equal(valueOf(`mark("event type") == 'blast'`, blast, columns), 1);
    assert.equal(valueOf(`"blast" != mark("event type")`, blast, columns), 0);
    assert.equal(valueOf(`missing(mark("event type"))`, { "event type": "" }, columns), 1);
  });
});

describe("functions", () => {
  const references = {
    ...Object.fromEntries(Object.getOwnPropertyNames(Math).map((name) => [name, Math[name]])),
    clamp: (a, low, high) => (a < low ? low : a > high ? high : a),
    mod: (a, b) => ((a % b) + b) % b,
    logistic: (a) => Math.exp(a) / (1 + Math.exp(a)),
  };
  for (const { name, args } of [...BUILTINS.values()].filter((builtin) => references[builtin.name])) {
    it(`${name} agrees with its reference`, () => {
      for (const x of [-30.3, -0.7, 1e-9, 0.5, 2.25, 30.3]) {
        const wanted = references[name](...[x, 0.4, 2].slice(0, args.length));
        const got = valueOf(`${name}(${["x", 0.4, 2].slice(0, args.length)})`, { x });
        if (Number.isNaN(wanted)) assert.ok(Number.isNaN(got));
        else assertClose(got, wanted, name === "mod" ? 1e-6 : 1e-14);
      }
    });
  }

  it("keeps tanh and logistic finite far out", () => {
    assert.deepEqual([valueOf("tanh(x)", { x: 1e4 }), valueOf("tanh(x)", { x: -1e4 })], [1, -1]);
    assert.ok(valueOf("logistic(x)", { x: -1e4 }) < 1e-300);
  });

  for (const [kernel, element] of [
    ["exponential(dt, 3)", () => 1],
    ["omori(dt, 0.02, 1.7)", () => 1],
    ["gaussian(r, 0.3)", (r) => 2 * Math.PI * r],
    ["powerlaw(r, 2, 1.6)", (r) => 2 * Math.PI * r],
  ]) {
    it(`${kernel} integrates to 1`, () => {
      const { body } = sound(modelOf(`lambda = past(${kernel})`)).models[0].lambda;
      let total = 0;
      for (let u = -40; u < 50; u += 0.05) {
        const at = Math.exp(u);
        total += evaluate(body, { dt: at, r: at }) * element(at) * at * 0.05;
      }
      assertClose(total, 1, 1e-10);
    });
  }
});

describe("a checked study", () => {
  const { catalog, window, models, files } = sound(FULL_STUDY);

  it("has its catalog's options", () => {
    assert.deepEqual(catalog.options, { columns: { t: "origin time" }, dates: "dmy", skipBadRows: true });
    assert.equal(catalog.file.path, "data/events.csv");
    assert.deepEqual(
      [2.9, 3].map((m) => evaluate(catalog.where, { m, type: "quake" })),
      [0, 1],
    );
  });

  it("has its window", () => {
    assert.deepEqual(window.region.vertices, [
      [-121, 32],
      [-114, 32],
      [-114, 37],
      [-121, 37],
    ]);
    assert.deepEqual([window.time.start, window.time.end], [Date.UTC(1995, 0, 1), Date.UTC(2015, 0, 1, 12)]);
    assert.equal(window.projection.name, "flat_degrees");
  });

  it("has parameters with bounds, and the place of each value", () => {
    const rows = models[0].parameters.map((p) => [
      textAt(FULL_STUDY, p.valueSpan),
      p.low,
      p.high,
      p.lowClosed,
      p.highClosed,
    ]);
    assert.deepEqual(rows, [
      ["0.5", 0, Infinity, false, false],
      ["0.2", 0, 1, true, false],
      ["-1.5", -Infinity, Infinity, false, false],
    ]);
  });

  it("fills in defaults and lists files", () => {
    const { options } = partsOf(models[0].lambda).find(({ kind }) => kind === "field").call;
    assert.deepEqual(options, { neighbors: 5, floor: 2, declustered: true, events: "window", edge: "event" });
    assert.equal(sound(modelOf("lambda = smooth()")).models[0].lambda.call.options.bandwidth, "silverman");
    assert.equal(models[0].marks.get("m").args.max.value, Infinity);
    assert.equal(models[1].process.args.parents.name, "mu");
    assert.deepEqual(
      files.map(({ path }) => path),
      ["zone.geojson"],
    );
  });

  it("means the same with CRLF and a byte-order mark", () => {
    const withoutPlaces = (study) => JSON.stringify(study, (key, value) => (/span$/i.test(key) ? undefined : value));
    assert.equal(
      withoutPlaces(sound(`\uFEFF${FULL_STUDY.replaceAll("\n", "\r\n")}`)),
      withoutPlaces(sound(FULL_STUDY)),
    );
  });

  it("goes on over lines after an operator, before one, and in brackets", () => {
    assert.equal(sound(modelOf("lambda = 1 +", "2", "", "# more", "- max(", "0,", "1", ")")).models[0].lambda.value, 2);
  });

  it("lets a declared name win over a column, a function and a model", () => {
    const text = modelOf("param a = 1", "param exp = 2", "let depth = 3", "lambda = a * exp(exp) * past(depth)");
    const parts = partsOf(sound(text, [{ name: "depth", type: "number" }]).models[0].lambda);
    assert.ok(!parts.some(({ kind }) => kind === "mark"));
  });

  it("takes names that JavaScript's objects also have", () => {
    const text = modelOf(
      "param __proto__ = 1",
      "let constructor = 2",
      "lambda = __proto__ * constructor * past(toString)",
    );
    assert.equal(sound(text).models[0].parameters[0].name, "__proto__");
  });

  it("shares a let between its uses, in any order", () => {
    const { operands } = sound(modelOf("lambda = k * k", "let k = x + 1")).models[0].lambda;
    assert.equal(operands[0], operands[1]);
  });

  it("counts a date in a formula in days from the window's start", () => {
    const text = "let first = 2020-02-01\nwindow { time first to 2021-01-01 }\nmodel a { lambda = 2020-03-01T12:00 }";
    assert.equal(sound(text).models[0].lambda.value, 29.5);
  });

  it("may be empty, a catalog alone or a window alone", () => {
    assert.deepEqual(sound("").models, []);
    assert.equal(sound(String.raw`catalog "C:\new\table.csv"`).catalog.file.path, "C:\\new\\table.csv");
    assert.equal(sound('catalog { t = "birth", x = "east" }').catalog.file, undefined);
    assert.deepEqual(sound(WINDOW).window.region.horizontal, [0, 1]);
    assert.deepEqual(sound("window {\nlat 0 to 1\nlon 178 to -178\n}").window.region.horizontal, [178, -178]);
  });

  it("keeps the models that have no error", () => {
    const { study } = checkStudy(`${modelOf("lambda = exp(x")}model b { lambda = 1 }`);
    assert.deepEqual(
      study.models.map(({ name }) => name),
      ["b"],
    );
  });

  it("asks the type of only the columns that it names", () => {
    const columns = [
      { name: "m", type: "number" },
      {
        name: "notes",
        get type() {
          return assert.fail("asked");
        },
      },
    ];
    sound(modelOf("lambda = past(m)"), columns);
  });
});

describe("dates", () => {
  for (const text of ["2019-07-06", "2019-07-06T03:19:53.04Z", "0079-08-24", "2020-02-29", "2019-07-06T12:00+09:00"]) {
    it(`reads ${text}`, () => assert.equal(parseDate(text), Date.parse(text)));
  }
  it("refuses those that do not exist", () => {
    for (const text of ["2019-02-29", "2019-13-01", "2019-01-01T25:00", "2019-01"])
      assert.equal(parseDate(text), undefined);
  });
  it("writes what it reads", () => {
    for (const text of ["2019-07-06", "2019-07-06T03:19:53", "2019-07-06T00:00:00.040"]) {
      assert.equal(formatDate(parseDate(text)), text);
    }
  });
});

describe("positions", () => {
  it("count neither carriage returns nor a byte-order mark", () => {
    const text = "\uFEFFab\r\ncd\ref";
    const positions = ["b", "d", "e"].map((letter) => Object.values(positionAt(text, text.indexOf(letter))));
    assert.deepEqual(positions, [
      [1, 2],
      [2, 2],
      [3, 1],
    ]);
  });

  it("put carets under a span, also far along a long line", () => {
    assert.equal(excerpt("a\r\n\tb = cd\r\n", { start: 8, end: 10 }), "2 |  b = cd\n  |      ^^");
    const [line, carets] = excerpt(`${"a".repeat(500)}X${"b".repeat(500)}`, { start: 500, end: 501 }).split("\n");
    assert.ok(line.length < 120);
    assert.equal(line[carets.indexOf("^")], "X");
  });
});
