import { CHECK_THE_MODEL } from "../../core/analysis/framework/analysis";
import type { Result } from "../../core/analysis/framework/result";
import { applyToStudy } from "../edits/apply";
import { offeringBestSoFar } from "../edits/best-so-far";
import { prepareJob, runLogged, summaryOf } from "../jobs";
import { notify, withProgress } from "../notices";
import { type AnalysisCommand, orderFor } from "./command";

const OVERTAKEN = "The study changed during the fit, so the estimates were not put into it.";

/** The command has dealt with the estimates, so the panel does not offer to write them. */
function withoutWriting({ edit, guidance, ...result }: Result): Result {
  const next = edit ? CHECK_THE_MODEL : guidance?.next;
  return { ...result, guidance: guidance && { ...guidance, next } };
}

export const fit: AnalysisCommand = async (invocation, analysis) => {
  const order = await orderFor(invocation, analysis);
  const { job, result } = await withProgress(`Fitting ${order.options.model ?? "the model"}`, async (task) => {
    const prepared = await prepareJob(order, { views: true });
    return offeringBestSoFar(order.subject.study, prepared, (onInterim) =>
      runLogged(invocation.runner, prepared, { ...task, onInterim }),
    );
  });
  const applied = result.edit && (await applyToStudy(order.subject.study, job.study.text, result.edit));
  const staleReason = applied === false ? OVERTAKEN : undefined;
  // Remarks on rows of the catalog would bury those on the fit, and are shown with the estimates.
  const warnings = result.warnings.filter(({ place }) => !place);
  const notes = [staleReason ?? [], warnings.map(({ message }) => message)].flat();
  notify(notes.length > 0 ? "warning" : "information", [result.verdict, ...notes].join(" "), {
    "Show Estimates": () => invocation.session.show(order, { job, result: withoutWriting(result), staleReason }),
  });
  return summaryOf(result);
};
