import { groups } from "d3-array";
import { withoutNoise } from "../../geometry/decimal";
import { distinctSites } from "../../geometry/voronoi";
import type { CheckedModel, Parameter } from "../../language/checked";
import { readsFarCoordinate } from "../../model/fitting/coordinates";
import { isExponent } from "../../model/fitting/dimensional-analysis";
import type { Fit } from "../../model/fitting/fit";
import { listed } from "../../phrases";
import { type Problem, warning } from "../../problem";
import { targetPoints } from "../../study/events";
import type { NextStep } from "../framework/analysis";
import { missingErrorNote } from "./estimates";

const MOST_NAMED = 6;

const CENTRE = "Measure the coordinates from the middle of the window, as in (t - 2005)^2.";

const CAUSES = {
  exhausted: "It was still moving when its steps ran out. Start from the values shown, or simplify the model.",
  stalled:
    "It stopped where the likelihood still slopes. Give bounds that keep λ positive and finite, or start elsewhere.",
  unsettled:
    "The declustered background was still changing when the rounds ran out. Start from the values shown, or widen " +
    "its bandwidth.",
  imprecise: `Its terms cancel to more digits than a number has, so the maximum cannot be written down. ${CENTRE}`,
};

/** The exponents that have all but reached an open lower bound, as p does that of 1 in `omori`. */
function pinnedExponents({ parameters, lambda }: CheckedModel, { values }: Fit) {
  return parameters.filter(
    ({ name, low }, i) => lambda && isExponent(lambda, name) && low !== 0 && values[i] - low < 0.01 && values[i] > low,
  );
}

/** As a clause: "K grows without limit as p falls to 1". */
export function divergence(definition: CheckedModel, fit: Fit): string {
  const { divergent, values } = fit;
  const moving = (verb: string, indices: readonly number[]) => {
    const names = indices.map((i) => definition.parameters[i].name);
    return names.length > 0 ? [`${listed(names)} ${verb}${names.length > 1 ? "" : "s"}`] : [];
  };
  const clauses = [
    ...moving(
      "grow",
      divergent.filter((i) => values[i] > 0),
    ),
    ...moving(
      "fall",
      divergent.filter((i) => values[i] < 0),
    ),
  ];
  const pinned = pinnedExponents(definition, fit).map(({ name, low }) => `${name} falls to ${low}`);
  return `${listed(clauses)} without limit${pinned.length > 0 ? ` as ${listed(pinned)}` : ""}`;
}

function divergenceRemedy(definition: CheckedModel, fit: Fit): string {
  const { lambda, parameters } = definition;
  const [pinned] = pinnedExponents(definition, fit);
  if (pinned) {
    return (
      "The kernel decays too slowly to be a density. Write it without its normalising constant, as in " +
      `K / (dt + c)^p or K / (r^2 + d)^q, with ${pinned.name} in (0, inf); or fix ${pinned.name} with let.`
    );
  }
  if (fit.divergent.some((i) => lambda && isExponent(lambda, parameters[i].name))) {
    return "A power law with a huge exponent is an exponential or a Gaussian, so use that kernel, or fix the exponent with let.";
  }
  return (
    "The data ask for the formula's limit, such as a kernel that is flat over the window or a rate of zero where " +
    "there are no events. Write that limit as the model, or fix a parameter with let, or give it a closed bound."
  );
}

/** How near its pole an exponent may come, and how high it may go, in the bounds that are offered. */
const [LEAST_MARGIN, MOST_EXPONENT] = [0.1, 10];

/** Where a fit ran away with an exponent: bounds that stop it, and that it can leave again in a better model. */
export function boundedRefit(definition: CheckedModel, fit: Fit): NextStep | undefined {
  const { lambda, parameters } = definition;
  const [pinned] = pinnedExponents(definition, fit);
  const isSoaring = ({ name }: Parameter, i: number) =>
    fit.divergent.includes(i) && fit.values[i] > MOST_EXPONENT && lambda && isExponent(lambda, name);
  const parameter = pinned ?? parameters.find(isSoaring);
  if (fit.ending !== "diverged" || !parameter || parameter.member) return undefined;
  const { name, value, valueSpan, span } = parameter;
  const { low, high, lowClosed, highClosed } = pinned
    ? { ...parameter, low: withoutNoise(parameter.low + LEAST_MARGIN), lowClosed: true }
    : { ...parameter, high: MOST_EXPONENT, highClosed: true };
  if (!(low < high)) return undefined;
  const bounds = `${lowClosed ? "[" : "("}${low}, ${high}${highClosed ? "]" : ")"}`.replaceAll("Infinity", "inf");
  const text = `${Math.max(low, Math.min(high, value))} in ${bounds}`;
  const label = `Keep ${name} in ${bounds}, and fit again`;
  return { analysis: "fit", label, edit: { title: label, edits: [{ span: { ...valueSpan, end: span.end }, text }] } };
}

function failureCause(definition: CheckedModel, fit: Fit): string {
  const { ending } = fit;
  const { events, window, dependence } = fit.intensity;
  if (ending === "diverged") {
    return `The likelihood keeps rising while ${divergence(definition, fit)}. ${divergenceRemedy(definition, fit)}`;
  }
  const { x, y } = targetPoints(events);
  const moving = ending === "stalled" || ending === "exhausted";
  if (moving && window.hasSpace && dependence !== "none" && distinctSites(x, y).sites.x.length < x.length) {
    return (
      "Some events share a location, and then the likelihood can grow without end as a kernel narrows. " +
      "If a width has collapsed, bound it by the locations' accuracy, as in: in [0.01, inf)."
    );
  }
  const far = moving && definition.lambda && readsFarCoordinate(definition.lambda, window);
  return ending === "converged" ? "" : `${CAUSES[ending]}${far ? ` Terms may be nearly collinear. ${CENTRE}` : ""}`;
}

export function fitWarnings(definition: CheckedModel, fit: Fit): Problem[] {
  const { parameters, name, nameSpan } = definition;
  if (fit.ending !== "converged") {
    const message = `The fit of model "${name}" did not converge. ${failureCause(definition, fit)}`;
    return [warning("not-converged", message, { span: nameSpan })];
  }
  const bounded = parameters.filter((_, i) => fit.statuses[i].endsWith("Bound")).map((parameter) => parameter.name);
  const remedy =
    bounded.length > 0
      ? `That may be because of ${listed(bounded, "and", MOST_NAMED)} on a bound; otherwise fix its value with let, or start it elsewhere.`
      : "Fix its value with let, or start it elsewhere.";
  // The members of one declaration that fare alike share a warning.
  const alike = groups([...parameters.keys()], (i) => `${parameters[i].span.start} ${fit.statuses[i]}`);
  return alike.flatMap(([, [i, ...others]]) => {
    const [parameter, status] = [parameters[i], fit.statuses[i]];
    if (status === "estimated" || status === "searched") return [];
    const more =
      others.length > 0
        ? ` The same goes for ${listed(
            others.map((j) => parameters[j].name),
            "and",
            MOST_NAMED,
          )}.`
        : "";
    const said = `${parameter.name} is ${missingErrorNote(parameter, i, fit)}, so it has no standard error.${more}`;
    const details = { span: parameter.span };
    return status === "unidentified"
      ? warning("unidentified", `${said} ${remedy}`, details)
      : warning(
          "on-bound",
          `${said} No start tried inside the bounds did better, so the data ask for a value beyond it, or for a simpler model.`,
          details,
        );
  });
}
