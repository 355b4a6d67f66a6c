import { CONDITIONAL_PRECEDENCE, POSTFIX_PRECEDENCE, precedenceOf, UNARY_PRECEDENCE } from "./operators.ts";
import type { Call, Expression, ForExpression, ObjectItem, SplatStep, TemplateFor, TemplatePart } from "./tree.ts";

const NEEDS_ESCAPE = /["\\]|[$%]\{|[^\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cs} ]/gu;
const ESCAPES = new Map([
  ["\n", "\\n"],
  ["\r", "\\r"],
  ["\t", "\\t"],
  ['"', '\\"'],
  ["\\", "\\\\"],
  ["${", "$${"],
  ["%{", "%%{"],
]);

/** A string literal of the native syntax that stands for exactly this text. */
export function quoteString(text: string): string {
  return `"${escapeText(text)}"`;
}

/** Text as it must be written between quotes. */
export function escapeText(text: string): string {
  return text.replace(NEEDS_ESCAPE, (found) => ESCAPES.get(found) ?? unicodeEscape(found));
}

function unicodeEscape(character: string): string {
  const digits = (character.codePointAt(0) ?? 0).toString(16);
  return digits.length > 4 ? `\\U${digits.padStart(8, "0")}` : `\\u${digits.padStart(4, "0")}`;
}

/** Native syntax on one line. Parentheses are added where a tree that was built, not parsed, needs them. */
export function printExpression(expression: Expression): string {
  switch (expression.kind) {
    case "null":
      return "null";
    case "bool":
      return String(expression.value);
    case "number":
      return expression.text;
    case "identifier":
      return expression.name;
    case "template":
      return printTemplate(expression.parts);
    case "jsonString":
      return expression.template.kind === "template"
        ? printExpression(expression.template)
        : quoteString(expression.text);
    case "attribute":
      return `${printSource(expression.object, true)}.${expression.name}`;
    case "index":
      return `${printSource(expression.collection, false)}[${printExpression(expression.key)}]`;
    case "splat":
      return printSource(expression.source, expression.legacy) + printStep(expression, false);
    case "call":
      return printCall(expression);
    case "tuple":
      return `[${expression.items.map(printTupleItem).join(", ")}]`;
    case "object":
      return expression.items.length === 0 ? "{}" : `{ ${expression.items.map(printObjectItem).join(", ")} }`;
    case "for":
      return printFor(expression);
    case "conditional": {
      const condition = printOperand(expression.condition, CONDITIONAL_PRECEDENCE + 1);
      return `${condition} ? ${printExpression(expression.whenTrue)} : ${printExpression(expression.whenFalse)}`;
    }
    case "binary": {
      const { left, operator, right } = expression;
      return `${printOperand(left, precedenceOf(operator))} ${operator} ${printOperand(right, precedenceOf(operator) + 1)}`;
    }
    case "unary":
      return expression.operator + printOperand(expression.operand, UNARY_PRECEDENCE);
    case "parentheses":
      return `(${printExpression(expression.inner)})`;
    case "invalid":
      throw new Error("An invalid expression cannot be printed");
  }
}

function bindingOf(expression: Expression): number {
  if (expression.kind === "conditional") return CONDITIONAL_PRECEDENCE;
  if (expression.kind === "binary") return precedenceOf(expression.operator);
  const isSigned = expression.kind === "number" && expression.text.startsWith("-");
  return expression.kind === "unary" || isSigned ? UNARY_PRECEDENCE : POSTFIX_PRECEDENCE;
}

function printOperand(operand: Expression, minimum: number): string {
  return bindingOf(operand) < minimum ? `(${printExpression(operand)})` : printExpression(operand);
}

/** What a step is applied to. A splat would take the step for one of its own, and a number a dot for its point. */
function printSource(source: Expression, beforeDot: boolean): string {
  if (source.kind === "splat" && (beforeDot || !source.legacy)) return `(${printExpression(source)})`;
  return printOperand(source, POSTFIX_PRECEDENCE) + (beforeDot && source.kind === "number" ? " " : "");
}

function printStep(step: SplatStep, inLegacySplat: boolean): string {
  if (step.kind === "attribute") return `.${step.name}`;
  if (step.kind === "index") return inLegacySplat ? `.${printExpression(step.key)}` : `[${printExpression(step.key)}]`;
  let text = step.legacy ? ".*" : "[*]";
  let followsNumber = false;
  for (const next of step.steps) {
    const printed = printStep(next, step.legacy);
    text += followsNumber && /^\.(?:[eE]-?)?\d/.test(printed) ? ` ${printed}` : printed;
    followsNumber = step.legacy && next.kind === "index";
  }
  return text;
}

function printCall(call: Call): string {
  return `${call.name}(${call.arguments.map(printExpression).join(", ")}${call.expandsLast ? "..." : ""})`;
}

/** A first item that starts with the word `for` would start a `for` expression. */
function startsWithFor(text: string): boolean {
  return /^for(?![\p{ID_Continue}-])/u.test(text);
}

function printTupleItem(item: Expression, index: number): string {
  const text = printExpression(item);
  return index === 0 && startsWithFor(text) ? `(${text})` : text;
}

function printObjectItem({ key, value }: ObjectItem, index: number): string {
  const isForKey = index === 0 && key.kind === "identifier" && key.name === "for";
  return `${isForKey ? '"for"' : printTupleItem(key, index)} = ${printExpression(value)}`;
}

function printForClause({ keyName, valueName, collection }: ForExpression | TemplateFor): string {
  return `for ${keyName === undefined ? "" : `${keyName}, `}${valueName} in ${printExpression(collection)}`;
}

function printFor(expression: ForExpression): string {
  const { key, value, groups, condition } = expression;
  const result = `${key ? `${printExpression(key)} => ` : ""}${printExpression(value)}${groups ? "..." : ""}`;
  const text = `${printForClause(expression)} : ${result}${condition ? ` if ${printExpression(condition)}` : ""}`;
  return key ? `{ ${text} }` : `[${text}]`;
}

function printTemplate(parts: readonly TemplatePart[]): string {
  const [first, second] = parts;
  const isStripped = parts.length === 2 && first?.kind === "text" && first.text === "";
  if (isStripped && second?.kind === "interpolation") return `" \${~${printExpression(second.expression)}}"`;
  return `"${printParts(parts, false)}"`;
}

function printParts(parts: readonly TemplatePart[], inDirective: boolean): string {
  return parts.map((part, index) => printPart(part, parts[index + 1]?.kind ?? (inDirective ? "if" : "text"))).join("");
}

function printPart(part: TemplatePart, followedBy: TemplatePart["kind"]): string {
  switch (part.kind) {
    case "text": {
      // A last "$" or "%" would escape the sequence that follows.
      const hazard = { text: undefined, interpolation: "$", if: "%", for: "%" }[followedBy];
      const isHazard = hazard !== undefined && part.text.endsWith(hazard);
      return isHazard ? escapeText(part.text.slice(0, -1)) + unicodeEscape(hazard) : escapeText(part.text);
    }
    case "interpolation":
      return `\${${printExpression(part.expression)}}`;
    case "if": {
      const otherwise = part.whenFalse.length > 0 ? `%{else}${printParts(part.whenFalse, true)}` : "";
      return `%{if ${printExpression(part.condition)}}${printParts(part.whenTrue, true)}${otherwise}%{endif}`;
    }
    case "for":
      return `%{${printForClause(part)}}${printParts(part.body, true)}%{endfor}`;
  }
}
