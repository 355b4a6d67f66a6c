// PCL expressions, built from their parts. Indentation and alignment are left to the formatter.
import { ANY_SHAPE, BOOL_SHAPE, NUMBER_SHAPE, objectShape, type Shape, STRING_SHAPE } from "../../schema/shape.ts";
import { CONDITIONAL_PRECEDENCE, POSTFIX_PRECEDENCE, precedenceOf, UNARY_PRECEDENCE } from "../../syntax/operators.ts";
import { escapeText } from "../../syntax/print.ts";
import type { BinaryOperator } from "../../syntax/tree.ts";
import { isMapping, isSequence } from "../../values/inspect.ts";
import { numberText } from "../../values/number-text.ts";
import type { Value } from "../../values/value.ts";
import { listShape } from "../from-pcl/shapes.ts";
import { keyText } from "../from-pcl/text.ts";
import { commonShape, NO_SHAPE } from "./shapes.ts";

/** A PCL expression. In its shape, a property's `name` is the key in HCL and its `pulumiName` the key in PCL. */
export interface Code {
  readonly text: string;
  readonly shape: Shape;
  /** The precedence of the outermost operator, if there is one. */
  readonly precedence?: number;
  /** It is likely to be null, so its parts are read only after a test. */
  readonly isOptional?: boolean;
  /** Of an object that is written out, by HCL key. */
  readonly members?: ReadonlyMap<string, Code>;
  /** Of a list that is written out. */
  readonly items?: readonly Code[];
  /** Of a string that is written out. No two texts follow each other. */
  readonly parts?: readonly (string | Code)[];
  /** The string written as a heredoc, for a place that ends its line. */
  readonly heredoc?: string;
}

export interface Member {
  readonly name: string;
  readonly pulumiName: string;
  readonly value: Code;
  /** Puts the source's comments around its line. */
  readonly decorate?: (line: string) => string;
}

const LONGEST_INLINE = 72;

export const NULL_CODE: Code = { text: "null", shape: NO_SHAPE };

export function boolCode(value: boolean): Code {
  return { text: String(value), shape: BOOL_SHAPE };
}

export function numberCode(text: string | number): Code {
  return { text: String(text), shape: NUMBER_SHAPE, precedence: /^-/.test(`${text}`) ? UNARY_PRECEDENCE : undefined };
}

export function stringCode(...given: readonly (string | Code)[]): Code {
  return templateCode(given);
}

export function templateCode(given: readonly (string | Code)[]): Code {
  const parts: (string | Code)[] = [];
  for (const part of given.flatMap((each) => (typeof each === "string" ? [each] : (each.parts ?? [each])))) {
    const last = parts.at(-1);
    if (typeof part === "string" && typeof last === "string") parts[parts.length - 1] = last + part;
    else if (part !== "") parts.push(part);
  }
  const [only] = parts;
  if (parts.length > 1 || typeof only !== "object") {
    return { text: `"${partsText(parts, escapeText)}"`, shape: STRING_SHAPE, parts };
  }
  if (/^(?:true|false|0|-?[1-9]\d*)$/.test(only.text)) return templateCode([only.text]);
  // A lone interpolation would give its value unconverted.
  return only.shape.kind === "string" ? only : { text: `"\${${only.text}}\${""}"`, shape: STRING_SHAPE, parts };
}

/** Keeps a string of whole lines as those lines, if a heredoc can hold it. */
export function withHeredoc(code: Code): Code {
  if (!code.parts) return code;
  const body = partsText(code.parts, (text) => text.replace(/([$%])\{/g, (found, sign) => sign + found));
  if (!body.endsWith("\n") || /[^\P{C}\n\t]/u.test(body) || /^\s*EOT\s*$/m.test(body)) return code;
  return { ...code, heredoc: `<<EOT\n${body}EOT` };
}

function partsText(parts: readonly (string | Code)[], escaped: (text: string) => string): string {
  const texts = parts.map((part, index) => {
    if (typeof part !== "string") return `\${${part.text}}`;
    // A last "$" would escape the interpolation that follows.
    return part.endsWith("$") && index < parts.length - 1 ? `${escaped(part.slice(0, -1))}\${"$"}` : escaped(part);
  });
  return texts.join("");
}

/** The text of a string that has no interpolation. */
export function literalOf({ parts }: Code): string | undefined {
  const [only = "", ...others] = parts ?? [NULL_CODE];
  return typeof only === "string" && others.length === 0 ? only : undefined;
}

export function lineOf(name: string, value: Code): string {
  return `${name} = ${value.heredoc ?? value.text}`;
}

/** The code's text, in parentheses unless it binds at least as tightly as `precedence`. */
export function operand(code: Code, precedence: number = POSTFIX_PRECEDENCE): string {
  return (code.precedence ?? POSTFIX_PRECEDENCE) < precedence ? `(${code.text})` : code.text;
}

export function callCode(name: string, args: readonly Code[], shape: Shape = ANY_SHAPE): Code {
  return { text: `${name}(${args.map(({ text }) => text).join(", ")})`, shape };
}

export function binaryCode(left: Code, operator: BinaryOperator, right: Code): Code {
  const precedence = precedenceOf(operator);
  const text = `${operand(left, precedence)} ${operator} ${operand(right, precedence + 1)}`;
  return { text, shape: /[-+*/%]/.test(operator) ? NUMBER_SHAPE : BOOL_SHAPE, precedence };
}

export function unaryCode(operator: "-" | "!", code: Code): Code {
  if (operator === "!" && (code.text === "true" || code.text === "false")) return boolCode(code.text === "false");
  const shape = operator === "-" ? NUMBER_SHAPE : BOOL_SHAPE;
  return { text: operator + operand(code), shape, precedence: UNARY_PRECEDENCE };
}

/** A conditional expression. The branches must already agree on their keys. */
export function conditionalCode(condition: Code, whenTrue: Code, whenFalse: Code): Code {
  const inner = CONDITIONAL_PRECEDENCE + 1;
  return {
    text: `${operand(condition, inner)} ? ${operand(whenTrue, inner)} : ${whenFalse.text}`,
    shape: commonShape([whenTrue.shape, whenFalse.shape]),
    precedence: CONDITIONAL_PRECEDENCE,
    isOptional: [whenTrue, whenFalse].some((branch) => branch.isOptional || branch === NULL_CODE),
  };
}

export function unlessNull(tested: Code, code: Code, otherwise: Code = NULL_CODE): Code {
  return conditionalCode(binaryCode(tested, "==", NULL_CODE), otherwise, code);
}

/** A list that is written out. With `decorate`, each item has a line of its own. */
export function listCode(items: readonly Code[], decorate?: (line: string, index: number) => string): Code {
  const inline = `[${items.map(({ text }) => text).join(", ")}]`;
  const isInline = items.length === 0 || (!decorate && (items.length === 1 || fitsOneLine(inline)));
  const lines = (): string[] => items.map(({ text }, index) => decorate?.(`${text},`, index) ?? `${text},`);
  const shape = listShape(commonShape(items.map((item) => item.shape)));
  return { text: isInline ? inline : `[\n${lines().join("\n").trim()}\n]`, shape, items };
}

export function objectCode(members: readonly Member[]): Code {
  const shape = objectShape(
    members.map(({ name, pulumiName, value }) => ({ name, pulumiName, shape: value.shape, required: true })),
  );
  const text = bracedText(members.map(({ pulumiName, ...member }) => ({ ...member, key: keyText(pulumiName) })));
  return { text, shape, members: new Map(members.map(({ name, value }) => [name, value])) };
}

/** An object whose keys are the same in both languages. */
export function recordCode(entries: Iterable<readonly [string, Code]>): Code {
  return objectCode(Array.from(entries, ([name, value]) => ({ name, pulumiName: name, value })));
}

export function bracedText(items: readonly (Pick<Member, "value" | "decorate"> & { key: string })[]): string {
  if (items.length === 0) return "{}";
  const inline = `{ ${items.map(({ key, value }) => `${key} = ${value.text}`).join(", ")} }`;
  if (fitsOneLine(inline) && !items.some(({ decorate }) => decorate)) return inline;
  const lines = items.map(({ key, value, decorate }) => decorate?.(lineOf(key, value)) ?? lineOf(key, value));
  return `{\n${lines.join("\n").trim()}\n}`;
}

function fitsOneLine(text: string): boolean {
  return text.length <= LONGEST_INLINE && !text.includes("\n");
}

/** A known value, written out. */
export function valueCode(value: Value): Code {
  if (value.kind === "string") return stringCode(value.value);
  if (value.kind === "number") return numberCode(numberText(value.value));
  if (value.kind === "bool") return boolCode(value.value);
  if (isMapping(value)) return recordCode(Array.from(value.entries, ([key, item]) => [key, valueCode(item)]));
  if (!isSequence(value)) return NULL_CODE;
  const list = listCode(value.items.map(valueCode));
  return value.kind === "set" ? asSet(list) : list;
}

/** Gives a list the shape of a set, which tells that each element is its own key. PCL itself has lists only. */
export function asSet(list: Code): Code {
  return { ...list, shape: { kind: "set", element: "element" in list.shape ? list.shape.element : ANY_SHAPE } };
}
