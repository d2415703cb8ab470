export const CATALOG =
  "t,x,y,kind\n3,0.9,0.2,it's\n1,0.1,0.1,oak\n2,0.5,0.7,oak\n4,0.3,0.8,it's\n-1,0.5,0.5,oak\n9,0.5,0.5,oak\n";

/** Four targets in a window of volume 5. */
export const study = (models, catalog = "events.csv") =>
  `catalog "${catalog}"\nwindow {\n  x 0 to 1\n  y 0 to 1\n  time 0 to 5\n}\n${models}\n`;

export const FLAT = "model flat {\n  param mu = 2 in (0, inf) # per day\n  lambda = mu\n}";
export const RAMP = "model ramp {\n  lambda = 0.1 + x\n}";

export const FILES = { "events.csv": CATALOG, "one.stpp": study(FLAT), "two.stpp": study(`${FLAT}\n${RAMP}`) };
