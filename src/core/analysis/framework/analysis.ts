import type { ExportKind, ForecastExports } from "../../catalog/forecasts/writers";
import type { Period, Space } from "../../geometry/types";
import type { Host } from "../../host";
import type { Model } from "../../model/types";
import type { Random } from "../../numerics/random";
import type { Fix } from "../../problem";
import type { Study } from "../../study/types";
import type { View } from "../views/view";

export type OptionValue = string | number | boolean | readonly number[] | readonly string[];
export type OptionValues = Readonly<Record<string, OptionValue | undefined>>;

/** One flag of the command line and one control of the panel. */
export interface Option {
  /** camelCase; the flag is its kebab-case. */
  readonly name: string;
  readonly label: string;
  readonly help: string;
  readonly type: "integer" | "number" | "numbers" | "text" | "flag" | "model" | "choice" | "choiceOrNumber";
  readonly choices?: readonly string[];
  readonly default?: OptionValue;
  readonly min?: number;
  readonly max?: number;
  /** For text in the study language, whose files the host reads too. The flag for "several" may be repeated. */
  readonly expressions?: "one" | "several";
  /** A word before the study, as in `summary K`. */
  readonly positional?: boolean;
  /**
   * For a model: the analysis runs without one even when the study has several, so nobody is asked for it.
   * For any option: the panel does not share its value with other tabs.
   */
  readonly optional?: boolean;
  /** What the panel's menu calls leaving it out. */
  readonly unset?: string;
}

export interface Context {
  readonly study: Study;
  readonly host: Host;
  /** By name, or the study's only model; refuses with the list of names otherwise. Equal names give the same object. */
  model(name?: string): Model;
  /** A stream that depends only on the seed and the labels, never on what was drawn before. */
  random(...labels: (string | number)[]): Random;
  /** Runs another analysis of the table, with its defaults for the options left out. `warn` takes its warnings. */
  run(name: string, options: OptionValues, warn?: Host["warn"]): Outcome;
}

/** A stretch in which the model expects too few events, or else too many. */
export interface Misfitted extends Period {
  readonly tooFew: boolean;
}

/** A sentence for the top of the report, on where, when or at what scale the model fails. */
export interface Finding {
  readonly text: string;
  /** 0 to 1; the report lists the most important first. */
  readonly importance: number;
  /** The id of the view that shows it; in a report, "3" for its third part, or "3.ID" for a view of that. */
  readonly figure?: string;
  /** The period that it speaks of, so that the report can keep its findings from contradicting each other. */
  readonly when?: Misfitted;
}

export interface Outcome<Data extends object = object> {
  /** The fields of the JSON. Typed arrays are written as arrays. */
  readonly data: Data;
  /** One plain sentence. "Not rejected" is never "correct". */
  readonly verdict: string;
  /** Whether a test rejected the model at 5%; absent without a test. */
  readonly rejected?: boolean;
  /** A few more short lines for a person: figures and caveats. */
  readonly details?: readonly string[];
  readonly findings?: readonly Finding[];
  /** Built only when something is drawn; the main figure comes first. */
  views(): View[];
  /** What the command line prints in place of the summary, such as a simulated catalog. */
  csv?(): string;
  /** A forecast's files, each made only when it is asked for. */
  readonly exports?: { readonly [Kind in ExportKind]?: () => ForecastExports[Kind] };
  /** A change to the study that the user may ask for, such as fitted values. */
  readonly edit?: Fix;
  /** Where the usual step after its tab does not suit. */
  readonly next?: NextStep;
  /** The text of the model that it is about, to be shown as typed. */
  readonly source?: string;
  /** The parts of a report. */
  readonly sections?: readonly { readonly title: string; readonly outcome: Outcome }[];
}

/** The user's steps, in their order. */
export const TAB_GROUPS = ["Catalog", "Fit", "Diagnose", "Compare", "Forecast"] as const;

/** An analysis's place in the panel. */
export interface Tab {
  readonly group: (typeof TAB_GROUPS)[number];
  /** Short enough for a narrow panel. */
  readonly label: string;
  /** It waits behind "More". */
  readonly rare?: boolean;
  /**
   * It is disabled unless the study has such a model: any; one with a `lambda`; one of those without `others`; one
   * with `past`; or two with a `lambda`.
   */
  readonly model?: "any" | "rate" | "ordered" | "past" | "rivals";
}

/** What a person would do after a result. */
export interface NextStep {
  readonly analysis: string;
  readonly label: string;
  readonly options?: OptionValues;
  /** A change to the study that is made first. */
  readonly edit?: Fix;
}

export const CHECK_THE_MODEL: NextStep = { analysis: "overview", label: "Check the model" };

/** Every host builds its commands, flags and controls from this one declaration. */
export interface Analysis<Options = OptionValues, Data extends object = object> {
  /** The command's name. */
  readonly name: string;
  /** In the palette, after "Lambdascope: ". */
  readonly title: string;
  readonly tab: Tab;
  readonly help: string;
  /** Every analysis also takes the seed. One that draws at random without `sims` lists it, to get its control. */
  readonly options: readonly Option[];
  /** What the study must have; the runner refuses with the remedy otherwise. */
  readonly needs: readonly ("catalog" | "space" | "time")[];
  /** Where it holds besides the plane. In any other space the runner refuses. */
  readonly spaces?: readonly Space[];
  /** Under `holdout`, an analysis is given the held-out events, unless it learns, or names a period of its own. */
  readonly period?: "training" | "own";
  /** It estimates or ranks whole models, so it takes no `--type`. */
  readonly allTypes?: boolean;
  /**
   * One pass over the events, which is often over before a new thread is ready, so one is started in advance only for a
   * large catalog. By default, so is any analysis that is asked for no simulations.
   */
  readonly brief?: boolean;
  /** `options` has been validated, and has its defaults. */
  run(context: Context, options: Options): Outcome<Data>;
}
