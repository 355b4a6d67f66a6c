import type { Diagnostic } from "./diagnostic.ts";
import type { Range } from "./source.ts";

interface Node {
  readonly range: Range;
}

export type Expression =
  | NullLiteral
  | BoolLiteral
  | NumberLiteral
  | Template
  | JsonString
  | Identifier
  | AttributeAccess
  | IndexAccess
  | Splat
  | Call
  | TupleConstructor
  | ObjectConstructor
  | ForExpression
  | Conditional
  | BinaryOperation
  | UnaryOperation
  | Parentheses
  | InvalidExpression;

export interface NullLiteral extends Node {
  readonly kind: "null";
}

export interface BoolLiteral extends Node {
  readonly kind: "bool";
  readonly value: boolean;
}

export interface NumberLiteral extends Node {
  readonly kind: "number";
  /** Decimal text as written, so that no digit is lost. Only the JSON syntax gives it a sign. */
  readonly text: string;
}

/** A quoted string, a heredoc or a template file. Escapes, `~` and a heredoc's indentation are already applied. */
export interface Template extends Node {
  readonly kind: "template";
  readonly form: "quoted" | "heredoc" | "file";
  /** When the only part is an interpolation, the template's value is that value, unconverted. */
  readonly parts: readonly TemplatePart[];
}

export type TemplatePart = TemplateText | Interpolation | TemplateIf | TemplateFor;

export interface TemplateText extends Node {
  readonly kind: "text";
  readonly text: string;
}

export interface Interpolation extends Node {
  readonly kind: "interpolation";
  readonly expression: Expression;
}

export interface TemplateIf extends Node {
  readonly kind: "if";
  readonly condition: Expression;
  readonly whenTrue: readonly TemplatePart[];
  readonly whenFalse: readonly TemplatePart[];
}

export interface TemplateFor extends Node {
  readonly kind: "for";
  readonly keyName?: string;
  readonly valueName: string;
  readonly collection: Expression;
  readonly body: readonly TemplatePart[];
}

/** A string of the JSON syntax. Its place decides whether it is a template, an expression's source or plain text. */
export interface JsonString extends Node {
  readonly kind: "jsonString";
  readonly text: string;
  /** The text read as a template: an `invalid` expression with its diagnostics when it is not one. */
  readonly template: Template | InvalidExpression;
}

export interface Identifier extends Node {
  readonly kind: "identifier";
  readonly name: string;
}

export interface AttributeAccess extends Node {
  readonly kind: "attribute";
  readonly object: Expression;
  readonly name: string;
  /** The dot and the name. */
  readonly stepRange: Range;
}

/** `a[key]`, and the legacy `a.0`. */
export interface IndexAccess extends Node {
  readonly kind: "index";
  readonly collection: Expression;
  readonly key: Expression;
  /** The brackets and the key. */
  readonly stepRange: Range;
}

/** `source[*]…` or the legacy `source.*…`, with the steps that apply to each element. */
export interface Splat extends Node {
  readonly kind: "splat";
  readonly source: Expression;
  readonly legacy: boolean;
  readonly steps: readonly SplatStep[];
}

export type SplatStep =
  | (Node & { readonly kind: "attribute"; readonly name: string })
  | (Node & { readonly kind: "index"; readonly key: Expression })
  | (Node & { readonly kind: "splat"; readonly legacy: boolean; readonly steps: readonly SplatStep[] });

export interface Call extends Node {
  readonly kind: "call";
  /** With its namespace: `provider::time::rfc3339_parse`. */
  readonly name: string;
  readonly nameRange: Range;
  readonly arguments: readonly Expression[];
  /** The last argument is followed by `...`. */
  readonly expandsLast: boolean;
}

export interface TupleConstructor extends Node {
  readonly kind: "tuple";
  readonly items: readonly Expression[];
}

export interface ObjectConstructor extends Node {
  readonly kind: "object";
  readonly items: readonly ObjectItem[];
}

export interface ObjectItem {
  /** A bare `identifier` (or `null`, `true`, `false`) is a name here, not a reference. */
  readonly key: Expression;
  readonly value: Expression;
}

/** A `for` expression. With a `key` it builds an object, without one a tuple. */
export interface ForExpression extends Node {
  readonly kind: "for";
  readonly keyName?: string;
  readonly valueName: string;
  readonly collection: Expression;
  readonly key?: Expression;
  readonly value: Expression;
  /** The value is followed by `...`. */
  readonly groups: boolean;
  readonly condition?: Expression;
}

export interface Conditional extends Node {
  readonly kind: "conditional";
  readonly condition: Expression;
  readonly whenTrue: Expression;
  readonly whenFalse: Expression;
}

export type BinaryOperator = "||" | "&&" | "==" | "!=" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "/" | "%";

export interface BinaryOperation extends Node {
  readonly kind: "binary";
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

export interface UnaryOperation extends Node {
  readonly kind: "unary";
  readonly operator: "-" | "!";
  readonly operand: Expression;
}

export interface Parentheses extends Node {
  readonly kind: "parentheses";
  readonly inner: Expression;
}

/** Stands where the parser could not read an expression. */
export interface InvalidExpression extends Node {
  readonly kind: "invalid";
  /** Problems that count only if the expression is used; the parser has reported all others. */
  readonly diagnostics: readonly Diagnostic[];
}

export interface Attribute extends Node {
  readonly name: string;
  readonly nameRange: Range;
  readonly expression: Expression;
}

export interface Label extends Node {
  readonly text: string;
}

export interface Block extends Node {
  readonly type: string;
  readonly typeRange: Range;
  readonly labels: readonly Label[];
  /** The type and the labels. */
  readonly headerRange: Range;
  readonly body: Body;
}

/** Read one with `readBody`, which hides the difference between the two syntaxes. */
export type Body = NativeBody | JsonBody;

export interface NativeBody extends Node {
  readonly syntax: "native";
  readonly attributes: readonly Attribute[];
  readonly blocks: readonly Block[];
}

/** JSON does not tell a block from an attribute, so it stays a value until a reader says which names are blocks. */
export interface JsonBody extends Node {
  readonly syntax: "json";
  readonly value: Expression;
}
