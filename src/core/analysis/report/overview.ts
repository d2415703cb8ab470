import { EVERY_SPACE } from "../../geometry/spaces";
import { fitOf } from "../diagnose/mends/draft";
import { type CentredL, withRepulsion } from "../diagnose/mends/repulsion";
import type { Analysis, NextStep, Outcome } from "../framework/analysis";
import { modelOption, simsOption } from "../framework/options";
import { modelCaveats } from "../views/wording";
import { attempt } from "./examine";
import { situationOf } from "./plan";

const BLUNT = "This test passes many a wrong kernel; the score tests of diagnose are sharper.";

const NEIGHBOURS: NextStep = { analysis: "summary", label: "Test its nearest neighbours", options: { function: "G" } };

export const overview: Analysis<{ model?: string; sims: number }> = {
  name: "overview",
  title: "Overview",
  tab: { group: "Diagnose", label: "Overview", model: "any" },
  help: "check a model at a glance: one test, a map of its residuals, and the L plot",
  options: [modelOption, simsOption()],
  needs: ["catalog"],
  spaces: EVERY_SPACE,
  run(context, { model: name, sims }) {
    const model = context.model(name);
    const { kind, space, time } = situationOf(context.study, model);
    const isOrdered = kind === "poisson" || kind === "past";
    const chosen = { model: model.name };
    const test: Outcome<{ p?: number; L?: CentredL }> = isOrdered
      ? context.run(space ? "superthin" : "rescale", { ...chosen, sims })
      : context.run("summary", { ...chosen, function: "L", sims });
    const attempted =
      kind === "process" ? undefined : attempt(() => context.run(space ? "voronoi" : "cumulative", chosen));
    const residuals = typeof attempted === "object" ? attempted : undefined;
    const method = isOrdered ? (space ? "super-thinning" : "rescaling") : "the L function";
    // The score tests see no interaction without times, so its mend is offered here.
    const mayRepel = kind === "poisson" && !time && test.rejected && context.study.window.region.space === "plane";
    const mended = mayRepel && test.data.L ? withRepulsion(context.study, model, test.data.L) : undefined;
    return {
      data: { p: test.data.p, method },
      verdict: test.verdict,
      rejected: test.rejected,
      details: [
        ...new Set(
          [
            residuals?.verdict ?? (typeof attempted === "string" ? `There is no map. ${attempted}` : []),
            `The verdict is that of ${method}.`,
            isOrdered && test.rejected === false ? BLUNT : [],
            test.details ?? [],
            modelCaveats(model),
          ].flat(),
        ),
      ],
      edit: mended?.edit,
      next: mended ? fitOf(mended) : isOrdered ? undefined : NEIGHBOURS,
      views() {
        const curves = test.views().filter((view) => view.kind === "curve");
        const curve = curves.find(({ id }) => id === "L") ?? curves.at(0);
        return [...(residuals?.views().slice(0, 1) ?? []), ...(curve ? [curve] : [])];
      },
    };
  },
};
