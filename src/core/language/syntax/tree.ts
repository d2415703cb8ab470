import type { Problem, Span } from "../../problem";
import type { Token } from "./lexer";

export interface Word {
  readonly text: string;
  readonly span: Span;
}

type Comparison = "<" | "<=" | ">" | ">=" | "==" | "!=";
export type BinaryOperator = "or" | "and" | Comparison | "+" | "-" | "*" | "/" | "^";
export type UnaryOperator = "not" | "-" | "+";

export interface Argument {
  readonly name?: Word;
  readonly value: Expression;
}

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly span: Span;
}

export type Name = Node<"name"> & Word;
export type TextLiteral = Node<"text"> & { readonly value: string };
export type Call = Node<"call"> & { readonly callee: Word; readonly args: readonly Argument[] };
export type Binary = Node<"binary"> & {
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
};

/** "absent" stands where a syntax error was reported. */
export type Expression =
  | Name
  | TextLiteral
  | Call
  | Binary
  | (Node<"number"> & { readonly value: number })
  | (Node<"date"> & Word)
  | (Node<"group"> & { readonly inner: Expression })
  | (Node<"unary"> & { readonly operator: UnaryOperator; readonly operand: Expression })
  | Node<"absent">;

export interface Bounds {
  readonly span: Span;
  readonly low: Expression;
  readonly high: Expression;
  readonly lowClosed: boolean;
  readonly highClosed: boolean;
}

/** What every statement has. A broken one holds what was read before its syntax error, and is not checked. */
export interface Frame {
  readonly keyword: Word;
  readonly span: Span;
  readonly broken: boolean;
}

export type Axis = "x" | "y" | "lon" | "lat" | "time";
export type RangeLine = Frame & { readonly kind: Axis; readonly from: Expression; readonly to: Expression };
export type PolygonLine = Frame & {
  readonly kind: "polygon";
  readonly vertices: readonly (readonly [Expression, Expression])[];
};
export type WindowLine =
  RangeLine | PolygonLine | (Frame & { readonly kind: "region" | "projection"; readonly value: Expression });

/** A `param` or a `let`. */
export type Declaration = Frame & {
  readonly kind: "param" | "let";
  readonly name: Word;
  readonly value: Expression;
  readonly bounds?: Bounds;
};
export type Definition = Frame & { readonly kind: "lambda" | "process"; readonly value: Expression };
type MarksStatement = Frame & { readonly kind: "marks"; readonly name: Word; readonly value: Expression };
export type ModelStatement = Declaration | Definition | MarksStatement;

export type Setting = Frame & { readonly kind: "setting"; readonly value: Expression };

export interface Block<Item> {
  /** From brace to brace. */
  readonly span: Span;
  readonly items: readonly Item[];
}

export type CatalogStatement = Frame & {
  readonly kind: "catalog";
  readonly path?: TextLiteral;
  readonly where?: Expression;
  readonly body?: Block<Setting>;
};
export type WindowStatement = Frame & { readonly kind: "window"; readonly body: Block<WindowLine> };
export type ModelBlock = Frame & { readonly kind: "model"; readonly name: Word; readonly body: Block<ModelStatement> };
export type TopStatement = CatalogStatement | WindowStatement | ModelBlock | Declaration;
export type Statement = TopStatement | WindowLine | ModelStatement | Setting;

export interface SyntaxTree {
  readonly text: string;
  /** Comments included. */
  readonly tokens: readonly Token[];
  readonly statements: readonly TopStatement[];
  readonly problems: readonly Problem[];
}

export function isDeclaration(statement: Statement): statement is Declaration {
  return statement.kind === "param" || statement.kind === "let";
}

export function isDefinition(statement: Statement): statement is Definition {
  return statement.kind === "lambda" || statement.kind === "process";
}

export function ungrouped(expression: Expression): Expression {
  return expression.kind === "group" ? ungrouped(expression.inner) : expression;
}

/** A statement as a rule of the parser returns it. */
export type Unframed<Kinds> = Kinds extends Frame ? Omit<Kinds, keyof Frame> : never;
