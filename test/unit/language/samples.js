import fc from "fast-check";

export const WINDOW = "window {\n  x 0 to 1\n  y 0 to 1\n  time 0 to 10\n}\n";

/** A study of one model, whose statements start on line 7. */
export const modelOf = (...statements) => `${WINDOW}model a {\n${statements.map((line) => `  ${line}\n`).join("")}}\n`;

/** Uses every kind of statement, and is formatted. */
export const FULL_STUDY = `# Two comment lines
# at the top
catalog "data/events.csv" where m >= least and type != "blast" {
  t = "origin time"
  dates = "dmy"
  skip_bad_rows = true
}

let least = 3

window {
  polygon (-121, 32), (-114, 32),
    (-114, 37), (-121, 37)
  time 1995-01-01 to 2015-01-01T12:00:00
  projection flat_degrees
}

model etas {
  param mu = 0.5 in (0, inf) # background
  param K = 0.2 in [0, 1)
  param alpha = -1.5

  let offspring = K * exp(alpha * (m - least))
  lambda = mu * smooth(neighbors: 5, floor: 2, declustered: true)
    # aftershocks
    + past(offspring * source(inside("zone.geojson")) * omori(dt, 0.01, 1.1) * powerlaw(r, 1, 1.5)^1)
  marks m = gutenberg_richter(b: 1, min: least)
}

model null {
  param mu = 20
  process = neyman_scott(parents: mu, children: 5, sigma: 0.1)
}
`;

const PIECES = [
  ..."(){}[],:=+-*^<\"'#\n\r\t .;0é",
  "",
  "",
  "  ",
  "\n\n",
  "let ",
  "param ",
  "model ",
  "past(",
  " to ",
  "lambda",
  "2020-01-01",
  "constructor",
];

/** The full study with a few stretches replaced, and perhaps cut short. */
export const damagedStudies = fc
  .tuple(
    fc.array(
      fc.tuple(fc.noBias(fc.nat(FULL_STUDY.length)), fc.constantFrom(0, 0, 1, 2, 9, 40), fc.constantFrom(...PIECES)),
      {
        minLength: 1,
        maxLength: 4,
      },
    ),
    fc.noBias(fc.nat(4 * FULL_STUDY.length)),
  )
  .map(([edits, length]) =>
    edits
      .reduce((text, [at, cut, piece]) => text.slice(0, at) + piece + text.slice(at + cut), FULL_STUDY)
      .slice(0, length),
  );
