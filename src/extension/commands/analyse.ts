import { sameUri } from "../files/paths";
import { type AnalysisCommand, orderFor } from "./command";

/** Runs an analysis in the panel, on the model that the panel already shows unless another is obvious. */
export const analyse: AnalysisCommand = async (invocation, analysis) => {
  const shown = invocation.session.order;
  const order = await orderFor(invocation, analysis, ({ study }) =>
    sameUri(study, shown?.subject.study) ? shown?.options : undefined,
  );
  return invocation.session.show(order);
};
