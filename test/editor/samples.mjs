/** 100 events, one in each unit square of a 10 × 10 box, over 10 days: a rate of 0.1. */
export const LATTICE = `t,x,y\n${Array.from(
  { length: 100 },
  (_, index) => `${((index * 37) % 100) / 10},${(index % 10) + 0.5},${Math.floor(index / 10) + 0.5}\n`,
).join("")}`;

export const STUDY = `catalog "lattice.csv"

window {
  x 0 to 10
  y 0 to 10
  time 0 to 10
}

model flat {
  param mu = 0.15 in (0, inf) # events per unit area and day
  lambda = mu
}
`;

export const LATTICE_FILES = { "lattice.csv": LATTICE, "lattice.stpp": STUDY };

/** The mock service has five events of this size in this period. */
export const DOWNLOAD_STUDY = `catalog "fetched.txt" where m >= 2.5

window {
  lon -119 to -116
  lat 33 to 36
  time 2020-01-01 to 2020-01-11
}

model flat {
  lambda = 5e-6
}
`;

export const fittedRate = (study) => Number(/param mu = (\S+)/.exec(study)[1]);
