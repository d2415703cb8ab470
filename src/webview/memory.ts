import type { OptionValues } from "../core/analysis/analysis";
import { optionsOf } from "../core/analysis/option-values";
import type { MapView } from "../core/analysis/view";
import { WHOLE_MAP, type Zoom } from "../figures/map/layout";
import type { Declaration, Request } from "./messages";

/** Plain JSON, which VS Code keeps while the panel is hidden and across a reload of the window. */
export interface Saved {
  /** The latest request of each analysis of the current subject, newest first. */
  readonly requests: readonly Request[];
  readonly zooms: Readonly<Record<string, Zoom>>;
}

export interface Store {
  getState(): Saved | undefined;
  setState(state: Saved): void;
}

/** These follow the user from tab to tab, so that all tabs speak of the same model and period. */
const SHARED_OPTIONS = ["model", "against", "seed", "start", "end"];

/** Maps of one area share their zoom, whichever analysis drew them. */
function zoomKey({ space, bounds, id }: MapView): string {
  return space === "free" ? `free ${id}` : [space, bounds.x0, bounds.y0, bounds.x1, bounds.y1].join(" ");
}

export class Memory {
  private saved: Saved;

  constructor(private readonly store: Store) {
    this.saved = store.getState() ?? { requests: [], zooms: {} };
  }

  get requests(): readonly Request[] {
    return this.saved.requests;
  }

  remember(request: Request): void {
    const { study, catalog } = request.subject;
    const others = this.requests.filter(
      ({ subject, analysis }) =>
        subject.study === study && subject.catalog === catalog && analysis !== request.analysis,
    );
    this.save({ requests: [request, ...others] });
  }

  /** What to run when the user opens a tab. */
  optionsFor(target: Declaration, analyses: readonly Declaration[], models: readonly string[]): OptionValues {
    const latestWith = (name: string) =>
      this.requests.find((request) => {
        const declared = analyses.find((analysis) => analysis.name === request.analysis);
        const takesIt = declared && optionsOf(declared).some((option) => option.name === name);
        const counts = SHARED_OPTIONS.includes(name) || request.analysis === target.name;
        // To leave the model blank in one analysis says nothing about the next.
        return takesIt && counts && (name !== "model" || request.options.model !== undefined);
      });
    const entries = optionsOf(target).map((option) => {
      const value = latestWith(option.name)?.options[option.name];
      if (option.type !== "model")
        return [option.name, value ?? (option.positional ? (option.default ?? option.choices?.[0]) : undefined)];
      const fallback = option.name === "model" && models.length > 1 ? models[0] : undefined;
      return [option.name, models.includes(String(value)) ? value : fallback];
    });
    const options: OptionValues = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
    return options.against !== undefined && options.against === options.model
      ? { ...options, against: undefined }
      : options;
  }

  zoomOf(view: MapView): Zoom {
    return this.saved.zooms[zoomKey(view)] ?? WHOLE_MAP;
  }

  keepZoom(view: MapView, zoom: Zoom): void {
    this.save({ zooms: { ...this.saved.zooms, [zoomKey(view)]: zoom } });
  }

  private save(change: Partial<Saved>): void {
    this.saved = { ...this.saved, ...change };
    this.store.setState(this.saved);
  }
}
