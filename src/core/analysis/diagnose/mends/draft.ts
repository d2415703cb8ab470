import { BUILTIN_NAMES } from "../../../language/builtins/names";
import { checkStudy } from "../../../language/check";
import { applyFix, removal } from "../../../language/fixes";
import { occurrencesIn } from "../../../language/occurrences";
import { lineAround, lineBreakOf, textAt } from "../../../language/position";
import { parseStudy } from "../../../language/syntax/parser";
import {
  type Definition,
  type Expression,
  isDeclaration,
  type ModelBlock,
  type NameDeclaration,
  ungrouped,
} from "../../../language/syntax/tree";
import { expressionsOf } from "../../../language/syntax/walk";
import type { Model } from "../../../model/types";
import type { Fix, Span } from "../../../problem";
import type { Study } from "../../../study/types";
import type { NextStep } from "../../framework/analysis";
import { blockOf } from "../residuals/expression";

export const POSITIVE = "(0, inf)";
const LINE_WIDTH = 100;

/** A number as a person would type it. */
export function literal(value: number, digits = 2): string {
  const rounded = Number(value.toPrecision(digits));
  return (rounded !== 0 && Math.abs(rounded) < 0.001 ? rounded.toExponential() : String(rounded)).replace("+", "");
}

/** "(m - 3)", or the name alone. */
export function less(name: string, origin: string): string {
  if (Number(origin) === 0) return name;
  return origin.startsWith("-") ? `(${name} + ${origin.slice(1)})` : `(${name} - ${origin})`;
}

/** The declarations of a model's text that nothing uses. */
function unusedIn(text: string): NameDeclaration[] {
  const uses = occurrencesIn(parseStudy(text)).flatMap((word) => (word.kind === "declared" ? word.declaration : []));
  return uses.filter((declaration) => uses.indexOf(declaration) === uses.lastIndexOf(declaration));
}

/** Drops, with their comments, the declarations that the changes have left without a use. */
function withoutOrphans(text: string, unusedBefore: readonly string[]): string {
  const orphan = unusedIn(text).find(({ name }) => !unusedBefore.includes(name.text));
  if (!orphan) return text;
  const { start, end } = orphan.span;
  const comment = /^[ \t]*#.*/.exec(text.slice(end))?.[0] ?? "";
  return withoutOrphans(applyFix(text, removal(text, { start, end: end + comment.length }, "")), unusedBefore);
}

export interface Mended {
  readonly name: string;
  readonly text: string;
  readonly edit: Fix;
}

export function fitOf({ name, edit }: Mended): NextStep {
  return { analysis: "fit", label: "Append it, and fit it", options: { model: name }, edit };
}

/** A copy of one model's text, to be changed and appended to the study. All that is not changed stays as it was typed. */
export class Draft {
  readonly lambda: Definition;
  private readonly block: ModelBlock;
  private readonly taken: Set<string>;
  private readonly edits: Fix["edits"][number][] = [];
  private readonly lines: Record<"param" | "let", string[]> = { param: [], let: [] };

  constructor(
    private readonly study: Study,
    private readonly model: Model,
  ) {
    const { statements, block, lambda } = blockOf(study, model);
    [this.block, this.lambda] = [block, lambda];
    const declared = [...statements, ...block.body.items].filter(isDeclaration).map(({ name }) => name.text);
    this.taken = new Set([...declared, ...BUILTIN_NAMES.keys(), ...study.events.marks.names]);
  }

  textOf({ span }: { readonly span: Span }): string {
    return textAt(this.study.text, span);
  }

  declarationOf(expression: Expression): NameDeclaration | undefined {
    const name = ungrouped(expression);
    const items = this.block.body.items.filter(isDeclaration);
    return name.kind === "name" ? items.find((item) => item.name.text === name.text) : undefined;
  }

  /** Without its brackets, and with a `let` of the model followed to its value. */
  resolved(expression: Expression): Expression {
    const declaration = this.declarationOf(expression);
    return declaration?.kind === "let" ? this.resolved(declaration.value) : ungrouped(expression);
  }

  /** Every part of an expression, through the model's `let`s. */
  partsOf(expression: Expression): Expression[] {
    const parts = new Set(expressionsOf({ ...this.lambda, value: expression }));
    for (const part of parts) {
      const declaration = this.declarationOf(part);
      if (declaration?.kind === "let") expressionsOf(declaration).forEach((inner) => parts.add(inner));
    }
    return [...parts];
  }

  /** Whether it uses any of these names or functions. */
  mentions(expression: Expression, ...words: string[]): boolean {
    return this.partsOf(expression).some((part) =>
      words.includes(part.kind === "name" ? part.text : part.kind === "call" ? part.callee.text : ""),
    );
  }

  /** The parameter that the expression is, if nothing else uses it. */
  loneParameter(expression: Expression): NameDeclaration | undefined {
    const declaration = this.declarationOf(expression);
    const names = this.block.body.items.flatMap(expressionsOf).filter(({ kind }) => kind === "name");
    const uses = names.filter((name) => this.declarationOf(name) === declaration);
    return declaration?.kind === "param" && uses.length === 1 ? declaration : undefined;
  }

  private declare(kind: "param" | "let", wanted: string, value: string): string {
    let name = wanted;
    for (let suffix = 2; this.taken.has(name); suffix++) name = `${wanted}${suffix}`;
    this.taken.add(name);
    this.lines[kind].push(`${kind} ${name} = ${value}`);
    return name;
  }

  /** Gives the name that it got. */
  param(name: string, value: number, bounds?: string, digits?: number): string {
    return this.declare("param", name, literal(value, digits) + (bounds ? ` in ${bounds}` : ""));
  }

  let(name: string, text: string): string {
    return this.declare("let", name, text);
  }

  replace({ span }: { readonly span: Span }, text: string): void {
    this.edits.push({ span, text });
  }

  insert(offset: number, text: string): void {
    this.replace({ span: { start: offset, end: offset } }, text);
  }

  /** Scales the starting value of a lone parameter, where its bounds allow. */
  rescale(expression: Expression, factor: number): void {
    const declaration = this.loneParameter(expression);
    const parameter = this.model.definition.parameters.find(({ name }) => name === declaration?.name.text);
    if (!declaration || !parameter) return;
    const value = literal(parameter.value * factor);
    if (Number(value) > parameter.low && Number(value) < parameter.high) this.replace(declaration.value, value);
  }

  /** Puts the new lines after the last parameter, and before `lambda`. */
  private layout(): Fix["edits"] {
    const { text } = this.study;
    const { items, span } = this.block.body;
    const margin = (offset: number) => text.slice(lineAround(text, offset).start, offset);
    const startsLine = (offset: number) => margin(offset).trim() === "";
    const indent = startsLine(this.lambda.span.start) ? margin(this.lambda.span.start) : "  ";
    const at = (start: number, inserted: string, end = start) => ({ span: { start, end }, text: inserted });
    const before = (start: number, lines: string[]) => at(start, lines.map((line) => `${line}\n${indent}`).join(""));
    const lastParameter = items.findLast(({ kind }) => kind === "param");
    const [first, last] = [items[0].span.start, items[items.length - 1].span.end];
    const afterParameters = (offset: number) => {
      const { end } = lineAround(text, offset);
      return at(end < span.end ? end : offset, this.lines.param.map((line) => `\n${indent}${line}`).join(""));
    };
    return [
      ...(startsLine(first) ? [] : [at(span.start + 1, `\n${indent}`, first)]),
      lastParameter ? afterParameters(lastParameter.span.end) : before(first, this.lines.param),
      before(this.lambda.span.start, this.lines.let),
      ...this.edits,
      ...(startsLine(span.end - 1) ? [] : [at(last, "\n", span.end - 1)]),
    ];
  }

  /** The new model, unless the changes do not make a sound one. `change` goes into the comment above it. */
  finish(change: string): Mended | undefined {
    const { study, block } = this;
    const stem = block.name.text.replace(/_\d$/, "");
    let version = 2;
    while (study.checked.models.some((model) => model.name === `${stem}_${version}`)) version++;
    const name = `${stem}_${version}`;
    // Of the edits at one place, the first in this list comes first in the text, and a replacement last.
    const edits = [{ span: block.name.span, text: name }, ...this.layout()].reverse();
    const edited = applyFix(study.text, { title: "", edits: edits.sort((a, b) => b.span.end - a.span.end) });
    const copy = edited.slice(block.span.start, edited.length - (study.text.length - block.span.end));
    const unusedBefore = unusedIn(this.textOf(block)).map((declaration) => declaration.name.text);
    const lines = withoutOrphans(copy, unusedBefore)
      .split(/\r\n?|\n/)
      .map((line) =>
        line.length > LINE_WIDTH ? line.replace(/^(\s*)(lambda[^#"']*?) \+ past\(/, "$1$2\n$1  + past(") : line,
      );
    const text = [`# ${block.name.text}, with ${change.replace(/\s+/g, " ")}.`, ...lines].join("\n");
    const gap = /\n\s*\n$/.test(study.text) ? "" : study.text.endsWith("\n") ? "\n" : "\n\n";
    const appended = `${gap}${text}\n`.replaceAll("\n", lineBreakOf(study.text));
    if (checkStudy(study.text + appended).problems.some(({ severity }) => severity === "error")) return undefined;
    const span = { start: study.text.length, end: study.text.length };
    return { name, text, edit: { title: `Add model ${name}, with ${change}`, edits: [{ span, text: appended }] } };
  }
}

/** One change to a model. */
export interface Mend {
  /** Follows "with", as in "a heavier tail in time". */
  readonly change: string;
  /** Makes the change and says in a sentence what it is; gives nothing if the formula offers no place for it. */
  apply(draft: Draft): string | undefined;
}
