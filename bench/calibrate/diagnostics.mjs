/** The fewest simulations at which a test that ranks them has a level of exactly 5%. */
export const SIMULATIONS = 39;

const diagnostic = (command, options = {}, more = {}) => ({
  label: command,
  analysis: command.split(" ")[0],
  options: { sims: SIMULATIONS, ...options },
  share: 1,
  ...more,
});

const weighted = (statistic, options) => diagnostic(`weighted ${statistic}`, { statistic, ...options });

/**
 * The tests of the study. A costly one runs on only a `share` of the number of catalogs asked for. `parts` are fields of the result with a
 * p of their own. `fitted` marks those that are cheap enough to run on models fitted afresh to each catalog.
 */
export const DIAGNOSTICS = [
  diagnostic("superthin", {}, { fitted: true, parts: ["L", "spaceTime", "timeClustering", "time", "count"] }),
  diagnostic("superthin --k median", { k: "median" }, { share: 0.2 }),
  diagnostic("superthin --k points", { k: "points" }, { share: 0.2 }),
  diagnostic("thin", {}, { share: 0.2 }),
  // Under ETAS it adds hundreds of points for each event.
  diagnostic("superpose", {}, { share: 0.08, except: "ETAS" }),
  diagnostic("rescale", {}, { fitted: true }),
  diagnostic("rescale --along x", { along: "x" }, { share: 0.2 }),
  diagnostic("voronoi", {}, { share: 0.4 }),
  diagnostic("summary L --model", { function: "L" }),
  diagnostic("summary G --model", { function: "G" }, { share: 0.2 }),
  { ...weighted("K"), fitted: true },
  weighted("correlation"),
  { ...weighted("correlation", { in: "time" }), label: "weighted correlation --in time" },
  { ...weighted("spectrum"), fitted: true },
  weighted("autocorrelation"),
  weighted("rs"),
];
