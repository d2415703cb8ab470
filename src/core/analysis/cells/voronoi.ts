// Voronoi residuals (Bray, Wong, Barr and Schoenberg 2014, Annals of Applied Statistics 8, 2247).
import { EVERY_SPACE } from "../../geometry/spaces";
import type { Space } from "../../geometry/types";
import type { Model } from "../../model/types";
import { normalCdf, poissonAtLeast } from "../../numerics/distributions";
import { sum } from "../../numerics/statistics";
import { counted, formatCount, listed } from "../../phrases";
import { roundingNotes } from "../envelopes/null-catalogs";
import type { Analysis } from "../framework/analysis";
import { againstOption, modelOption, periodOptions, simsOption } from "../framework/options";
import { type PeriodOptions, chosenPeriod } from "../framework/period";
import {
  UNTESTED,
  fewSimulationsCaveats,
  formatPercent,
  judgement,
  modelCaveats,
  modelSubject,
  rejects,
  tooFewToJudge,
} from "../views/wording";
import { RESIDUAL_ENDS, cellMapper, twoSidedColumn } from "./cell-maps";
import { type Cells, cellRecords, observedVoronoiCells } from "./cells";
import { compareOnCells, comparisonCaveats, comparisonVerdict, devianceMap, rivalOf } from "./comparison";
import {
  type Totals,
  findingsOf,
  misfitVerdict,
  misfitsInSpace,
  observedAgainstExpected,
  overallClause,
} from "./misfits";
import { viewsOverTime } from "./over-time";
import { type VoronoiTest, cellP, cellScore, gammaShapeIn, histogramView, voronoiTest } from "./voronoi-test";

interface VoronoiOptions extends PeriodOptions {
  readonly model?: string;
  readonly against?: string;
  readonly sims: number;
}

const CELLS: Record<Space, string> = {
  plane: "the area nearest to",
  sphere: "the area nearest to",
  line: "the stretch of x nearest to",
  volume: "the column under the area nearest to",
};

const SPREADS = {
  uneven: "leaves too many very small or very large cells, so events cluster more than it says",
  even: "leaves cells too alike in size, so events are more evenly spread than it says",
};

function testedVerdict(model: Model, p: number, { spread }: VoronoiTest, clause?: string): string {
  const reason = spread ? SPREADS[spread] : clause;
  const start = `${judgement(modelSubject(model), p)} by its Voronoi residuals`;
  return rejects(p) && reason ? `${start}; it ${reason}.` : `${start}.`;
}

/** Of a normal score. Beyond the first the map is coloured, and beyond the second strongly. */
const [UNUSUAL, EXTREME] = [2, 3];

/** The gamma law is rough in its tails, and fails at the boundary, so interior cells must beat twice its share. */
function extremeCells({ onBoundary }: Cells, scores: Float64Array): string[] {
  const interior = scores.filter((_, cell) => !onBoundary?.[cell]);
  const byChance = 2 * normalCdf(-EXTREME) * interior.length;
  return [1, -1].flatMap((sign) => {
    const count = interior.filter((score) => sign * score > EXTREME).length;
    if (count < 3 || poissonAtLeast(count, byChance) > 0.005) return [];
    return `it expects far too ${sign > 0 ? "few" : "many"} events in ${counted(count, "interior cell")}`;
  });
}

/** Large cells fill the picture, so it can be mostly of one colour while every total is right. */
function widespreadShortfall({ areas }: Cells, scores: Float64Array): string[] {
  const large = areas.filter((_, cell) => scores[cell] < -UNUSUAL);
  const share = sum(large) / sum(areas);
  if (large.length < 5 || share < 0.25) return [];
  return [`cells with fewer events than expected (a score below −${UNUSUAL}) cover ${formatPercent(share)} of the map`];
}

/** Summing over areas hides cells that are far off, yet they are the first thing that the map shows. */
function cellsVerdict(model: Model, cells: Cells, scores: Float64Array): string | undefined {
  const faults = [...widespreadShortfall(cells, scores), ...extremeCells(cells, scores)];
  if (faults.length === 0) return undefined;
  // Clustering and an uneven rate give a true model some such cells too.
  return `Under model "${model.name}", ${listed(faults)}; only simulations can tell if that is chance.`;
}

function cellDetails(cells: Cells, p: Float64Array, model: Model): string[] {
  const interior = p.filter((_, cell) => !cells.onBoundary?.[cell]);
  const share = (isExtreme: (p: number) => boolean) =>
    formatPercent(interior.filter(isExtreme).length / interior.length);
  const shared = cells.counts.filter((count) => count > 1).length;
  const lines = [`${counted(p.length, "cell")}, ${formatCount(p.length - interior.length)} cut by the boundary.`];
  if (interior.length) {
    const tails = `${share((p) => p < 0.025)} are unusually small and ${share((p) => p > 0.975)} unusually large`;
    lines.push(`Of the interior cells, ${tails}; a true Poisson model gives about 2.5% of each.`);
  }
  if (shared) lines.push(`Events share a location in ${counted(shared, "cell")}, where the gamma law is only a guide.`);
  if (model.intensity().dependence === "others") {
    lines.push("The residuals use the Papangelou intensity; for a Gibbs model the cells' p-values are only a guide.");
  }
  return lines;
}

export const voronoi: Analysis<VoronoiOptions> = {
  name: "voronoi",
  title: "Voronoi Residuals",
  tab: { group: "Diagnose", label: "Voronoi", model: "rate" },
  help: "map observed less expected events in the cell around each event",
  options: [modelOption, againstOption, simsOption(0), ...periodOptions],
  needs: ["catalog", "space"],
  spaces: EVERY_SPACE,
  run(context, options) {
    const { study, host } = context;
    const { window } = study;
    const model = context.model(options.model);
    const rival = options.against === undefined ? undefined : rivalOf(context, model, options.against);
    host.progress("Drawing Voronoi cells");
    const cells = observedVoronoiCells(study, chosenPeriod(options, window));
    const { counts } = cells;
    const expected = model.intensity().integrate(cells.shapes, cells.period);
    const residuals = expected.map((value, cell) => counts[cell] - value);
    const p = expected.map((value, cell) => cellP(counts[cell], value, gammaShapeIn(window)));
    const scores = expected.map((value, cell) => cellScore(counts[cell], value, gammaShapeIn(window)));
    const comparison = rival && compareOnCells(context, cells, model, expected, rival);
    const test = voronoiTest(context, model, cells, expected, options.sims);
    const misfits = misfitsInSpace(model, cells, expected, study);
    const totals: Totals = [cells.members.length, sum(expected)];
    const records = cellRecords(cells, window, (cell) => ({
      expected: expected[cell],
      residual: residuals[cell],
      p: p[cell],
      boundary: cells.onBoundary?.[cell] === 1,
      deviance: comparison?.deviances[cell],
    }));
    const clause = misfits[0]?.clause ?? overallClause(model, totals);
    const tooFew = tooFewToJudge(modelSubject(model), test.p, totals[0]);
    const verdict =
      test.p === undefined
        ? (!clause && cellsVerdict(model, cells, scores)) || misfitVerdict(model, misfits, totals, "broad area")
        : (tooFew ?? testedVerdict(model, test.p, test, clause));
    return {
      data: { n: totals[0], expected: totals[1], p: test.p, deviance: comparison?.total, cells: records },
      verdict,
      rejected: test.p === undefined || tooFew ? undefined : rejects(test.p),
      details: [
        `In all, ${observedAgainstExpected(...totals)}.`,
        ...misfits.filter(({ clause }) => !verdict.includes(clause)).map(({ text }) => text),
        ...cellDetails(cells, p, model),
        ...(comparison ? [comparisonVerdict(comparison), ...comparisonCaveats(comparison)] : []),
        ...(options.sims ? [...roundingNotes(study, "space"), ...fewSimulationsCaveats(options.sims)] : [UNTESTED]),
        ...modelCaveats(model),
      ],
      findings: findingsOf(misfits),
      views() {
        const draw = cellMapper(study, cells, [
          { label: "Expected", values: expected },
          { label: "Residual", values: residuals },
          twoSidedColumn(scores),
          ...(comparison ? [{ label: "Deviance", values: comparison.deviances }] : []),
        ]);
        const caption =
          `Each cell is ${CELLS[window.region.space]} one event, and should expect about one. Scores beyond ±2 are unusual; ` +
          "look for neighbouring cells of one colour.";
        return [
          draw(
            { id: "voronoi-residuals", title: `Voronoi residuals of ${model.name}`, caption },
            { label: "Residual (normal score)", values: scores, scale: "diverging", limit: 4, ends: RESIDUAL_ENDS },
          ),
          ...(comparison ? [devianceMap(comparison, cells, draw)] : []),
          histogramView(test),
          ...viewsOverTime(context, model, rival, cells.period),
        ];
      },
    };
  },
};
