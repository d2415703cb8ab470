import { BUILTINS } from "../../core/language/builtins/table";
import type { Builtin, BuiltinArgument } from "../../core/language/builtins/types";
import type { Scope } from "../../core/language/checker/context";
import { scopeOf } from "../../core/language/checker/names";
import type { Token } from "../../core/language/syntax/lexer";
import type { SyntaxTree, TopStatement } from "../../core/language/syntax/tree";
import { itemsOf, withItems } from "../../core/language/syntax/walk";

export interface OpenCall {
  readonly builtin: Builtin;
  /** The argument that the cursor is in. */
  readonly argument?: BuiltinArgument;
  /** Whether that argument was given by name. */
  readonly isNamed: boolean;
  /** The names of the arguments before it. */
  readonly given: readonly string[];
}

/** Where the cursor is. Text being typed is seldom whole, so this goes by tokens more than by the tree. */
export interface Surroundings {
  /** The word, text or comment that is being typed. */
  readonly token?: Token;
  /** The tokens of the statement before it; none at the start of a statement. */
  readonly before: readonly Token[];
  /** The statement whose braces hold the cursor. */
  readonly block?: TopStatement;
  readonly scope: Scope;
  /** Outermost first. */
  readonly calls: readonly OpenCall[];
}

function isBeingTyped({ kind, span, text }: Token, offset: number): boolean {
  if (offset <= span.start || offset > span.end) return false;
  return kind === "text" ? offset < span.end : kind !== "symbol" || /^[a-z]/.test(text);
}

function blockAt({ statements, text }: SyntaxTree, offset: number): TopStatement | undefined {
  const top = statements.findLast(({ span }) => span.start < offset);
  const braces = top && "body" in top ? top.body?.span : undefined;
  if (!braces || text[braces.start] !== "{" || offset <= braces.start) return undefined;
  return offset < braces.end || text[braces.end - 1] !== "}" ? top : undefined;
}

function statementSoFar(tree: SyntaxTree, offset: number, block?: TopStatement): Token[] {
  const starts = tree.statements.flatMap(withItems).map(({ span }) => span.start);
  const start = starts.findLast((at) => at <= offset) ?? 0;
  const tokens = tree.tokens.filter(
    ({ kind, span }) => kind !== "comment" && span.start >= start && span.start < offset,
  );
  const last = tokens.at(-1);
  if (!last || last.text === "{" || last.text === "}") return [];
  const open = tokens.reduce(
    (count, { text }) => count + Number(text === "(") - Number(text === ")" || text === "]"),
    0,
  );
  if (open > 0) return tokens;
  if (last.text === "," && block?.kind === "catalog") return [];
  const goesOn = last.kind === "symbol" && last.text !== ")" && last.text !== "]";
  return goesOn || !/[\r\n]/.test(tree.text.slice(last.span.end, offset)) ? tokens : [];
}

function openCalls(tokens: readonly Token[]): OpenCall[] {
  const open: { builtin?: Builtin; names: (string | undefined)[] }[] = [];
  for (const [index, { text }] of tokens.entries()) {
    const [previous, names] = [tokens[index - 1]?.text, open.at(-1)?.names];
    if (text === "(") open.push({ builtin: BUILTINS.get(previous), names: [undefined] });
    else if (text === ")" || text === "]") open.pop();
    else if (text === ",") names?.push(undefined);
    else if (text === ":") names?.splice(-1, 1, previous);
  }
  return open.flatMap(({ builtin, names }) => {
    if (!builtin) return [];
    const isByPosition = names.every((name) => name === undefined);
    const lastIndex = builtin.kind === "primitive" && builtin.variadic ? builtin.args.length - 1 : Infinity;
    const argument = isByPosition
      ? builtin.args[Math.min(names.length - 1, lastIndex)]
      : builtin.args.find(({ name }) => name === names.at(-1));
    const given = names.slice(0, -1).map((name, index) => name ?? builtin.args[index]?.name);
    return [{ builtin, argument, isNamed: names.at(-1) !== undefined, given }];
  });
}

export function surroundingsOf(tree: SyntaxTree, offset: number): Surroundings {
  const token = tree.tokens.find((candidate) => isBeingTyped(candidate, offset));
  const block = blockAt(tree, offset);
  const before = statementSoFar(tree, token?.span.start ?? offset, block);
  const outer = scopeOf(tree.statements);
  return { token, before, block, scope: block ? scopeOf(itemsOf(block), outer) : outer, calls: openCalls(before) };
}
