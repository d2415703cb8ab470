import { applyToStudy } from "../edits/apply";
import { prepareJob, runLogged, summaryOf } from "../jobs";
import { notify, withProgress } from "../notices";
import { type AnalysisCommand, orderFor } from "./command";

export const fit: AnalysisCommand = async (invocation, analysis) => {
  const order = await orderFor(invocation, analysis);
  const { job, result } = await withProgress(`Fitting ${order.options.model ?? "the model"}`, async (task) =>
    runLogged(invocation.runner, await prepareJob(order, { views: true }), task),
  );
  const show = () => invocation.session.show(order, { job, result: { ...result, edit: undefined } });
  const applied = result.edit && (await applyToStudy(order.subject.study, job.study.text, result.edit));
  const notes = result.warnings.map(({ message }) => message);
  if (result.edit && !applied)
    notes.unshift("The study changed during the fit, so the estimates were not put into it.");
  notify(applied && notes.length === 0 ? "information" : "warning", [result.verdict, ...notes].join(" "), {
    "Show Estimates": show,
  });
  return summaryOf(result);
};
