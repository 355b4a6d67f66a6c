import { childrenOf } from "./children.ts";
import { parseBraces, parseBrackets } from "./collection-parser.ts";
import type { Cursor } from "./cursor.ts";
import { error } from "./diagnostic.ts";
import { MAX_DEPTH, tooDeep } from "./limits.ts";
import { CONDITIONAL_PRECEDENCE, isBinaryOperator, precedenceOf } from "./operators.ts";
import { type Range, spanning } from "./source.ts";
import { parseHeredoc, parseQuoted } from "./template-parser.ts";
import type { Token } from "./token.ts";
import type { Call, Expression, NumberLiteral, SplatStep } from "./tree.ts";

const NUMBER = /^\d+(?:\.\d*)?(?:[eE][+-]?(\d+))?$/;
const MAX_EXPONENT = 2 ** 31 - 1;

/**
 * Fails if a finished tree is higher than `MAX_DEPTH`.
 * Chains are read in loops, so a tree can be higher than the parser ever went.
 */
export function checkHeight(cursor: Cursor, root: Expression): Expression {
  if (root.range.end - root.range.start <= MAX_DEPTH) return root;
  let level: readonly Expression[] = [root];
  for (let height = 1; level.length > 0; height++) {
    if (height > MAX_DEPTH) cursor.fail(tooDeep(root.range));
    level = level.flatMap(childrenOf);
  }
  return root;
}

/** Expression = Operation ("?" Expression ":" Expression)? */
export function parseExpression(cursor: Cursor): Expression {
  cursor.descend();
  let expression = parseOperand(cursor);
  expression = parseOperations(cursor, expression, CONDITIONAL_PRECEDENCE);
  if (cursor.accept("?")) expression = parseBranches(cursor, expression);
  cursor.ascend();
  return expression;
}

function parseBranches(cursor: Cursor, condition: Expression): Expression {
  const whenTrue = parseExpression(cursor);
  const hint = "Write it as: condition ? a : b. To spread it over several lines, put it in parentheses.";
  cursor.expect(":", "Incomplete conditional", '":" and the result for a false condition', hint);
  const whenFalse = parseExpression(cursor);
  return { kind: "conditional", condition, whenTrue, whenFalse, range: spanning(condition.range, whenFalse.range) };
}

/** Operation = Operand (operator Operand)*, taking only operators that bind tighter than `floor`. */
function parseOperations(cursor: Cursor, first: Expression, floor: number): Expression {
  let left = first;
  for (;;) {
    const operator = cursor.peek().type;
    if (!isBinaryOperator(operator) || precedenceOf(operator) <= floor) return left;
    cursor.next();
    cursor.descend();
    const right = parseOperations(cursor, parseOperand(cursor), precedenceOf(operator));
    cursor.ascend();
    left = { kind: "binary", operator, left, right, range: spanning(left.range, right.range) };
  }
}

/** Operand = ("-" | "!") Operand | Term Step* */
function parseOperand(cursor: Cursor): Expression {
  const first = cursor.peek();
  switch (first.type) {
    case "-":
    case "!":
      return parseUnary(cursor, first.type);
    case "number":
      return withSteps(cursor, parseNumber(cursor));
    case "identifier":
      return withSteps(cursor, parseName(cursor));
    case "openQuote":
      return withSteps(cursor, parseQuoted(cursor));
    case "openHeredoc":
      return withSteps(cursor, parseHeredoc(cursor));
    case "(":
      return withSteps(cursor, parseParentheses(cursor));
    case "[":
      return withSteps(cursor, parseBrackets(cursor));
    case "{":
      return withSteps(cursor, parseBraces(cursor));
    default:
      return cursor.unexpected("Invalid expression", "a value or an expression", missingOperandHint(cursor, first));
  }
}

function missingOperandHint(cursor: Cursor, found: Token): string | undefined {
  if (found.type === "newline") return "To continue an expression on the next line, put it in parentheses.";
  if (found.type === "*" && cursor.ahead(-1).type === "*")
    return "To raise a number to a power, use pow(base, exponent).";
  if (found.type === "." && cursor.ahead(1).type === "number") return "Write a digit before the point, as in 0.5.";
  if (found.type === "?" && cursor.ahead(-1).type === "?")
    return "For the first value that is set, use coalesce(a, b).";
  if (found.type !== "<" || cursor.ahead(1).type !== "<") return undefined;
  return "A heredoc starts with <<EOT or <<-EOT, without quotes, and nothing may follow on that line, not even a space.";
}

function parseUnary(cursor: Cursor, operator: "-" | "!"): Expression {
  const first = cursor.next();
  cursor.descend();
  const operand = parseOperand(cursor);
  cursor.ascend();
  return { kind: "unary", operator, operand, range: cursor.rangeFrom(first) };
}

function parseParentheses(cursor: Cursor): Expression {
  const open = cursor.open(true);
  const inner = parseExpression(cursor);
  cursor.close("Unbalanced parentheses", '")"');
  return { kind: "parentheses", inner, range: cursor.rangeFrom(open) };
}

function parseNumber(cursor: Cursor): NumberLiteral {
  const token = cursor.next();
  const text = cursor.textOf(token);
  const range = cursor.rangeOf(token);
  const match = NUMBER.exec(text);
  if (!match) {
    const hint = "If it is a version or an address, put it in quotes.";
    cursor.fail(error("Invalid number", "A number has at most one decimal point, before any exponent.", range, hint));
  }
  if (Number(match[1]) > MAX_EXPONENT) cursor.fail(error("Invalid number", "The exponent is out of range.", range));
  return { kind: "number", text, range };
}

function parseName(cursor: Cursor): Expression {
  const token = cursor.next();
  if (cursor.at("(") || cursor.at("::")) return parseCall(cursor, token);
  const name = cursor.textOf(token);
  const range = cursor.rangeOf(token);
  if (name === "null") return { kind: "null", range };
  if (name === "true" || name === "false") return { kind: "bool", value: name === "true", range };
  return { kind: "identifier", name, range };
}

/** Call = name ("::" name)* "(" (Expression ("," Expression)* ("," | "...")?)? ")" */
function parseCall(cursor: Cursor, first: Token): Call {
  const name = parseFunctionName(cursor, first);
  const nameRange = cursor.rangeFrom(first);
  const args: Expression[] = [];
  cursor.open(true);
  while (!cursor.at(")")) {
    args.push(parseExpression(cursor));
    if (!cursor.accept(",")) break;
  }
  cursor.requireMore();
  const expandsLast = cursor.accept("...");
  if (expandsLast) cursor.close("Missing closing parenthesis", '")", since only the last argument can be expanded');
  else cursor.close("Missing argument separator", 'a comma or ")"');
  return { kind: "call", name, nameRange, arguments: args, expandsLast, range: cursor.rangeFrom(first) };
}

function parseFunctionName(cursor: Cursor, first: Token): string {
  let name = cursor.textOf(first);
  while (cursor.accept("::")) {
    name += `::${cursor.textOf(cursor.expect("identifier", "Missing function name", 'a name after "::"'))}`;
  }
  if (!cursor.at("(")) cursor.unexpected("Missing arguments", '"(" after the name of a function');
  return name;
}

function withSteps(cursor: Cursor, term: Expression): Expression {
  return cursor.at(".") || cursor.at("[") ? parseSteps(cursor).reduce(applyStep, term) : term;
}

function applyStep(source: Expression, step: SplatStep): Expression {
  const range = spanning(source.range, step.range);
  switch (step.kind) {
    case "attribute":
      return { kind: "attribute", object: source, name: step.name, stepRange: step.range, range };
    case "index":
      return { kind: "index", collection: source, key: step.key, stepRange: step.range, range };
    case "splat":
      return { kind: "splat", source, legacy: step.legacy, steps: step.steps, range };
  }
}

/** Step = DotStep | ".*" DotStep* | "[" Expression "]" | "[*]" Step* */
function parseSteps(cursor: Cursor): SplatStep[] {
  const steps: SplatStep[] = [];
  for (;;) {
    if (cursor.at("[")) {
      steps.push(parseBracketStep(cursor));
    } else if (cursor.at(".")) {
      const dot = cursor.next();
      steps.push(cursor.accept("*") ? parseLegacySplat(cursor, dot) : parseDotStep(cursor, dot));
    } else {
      return steps;
    }
  }
}

function parseBracketStep(cursor: Cursor): SplatStep {
  const isSplat = cursor.afterNext(cursor.ignoresNewlines).type === "*";
  const open = cursor.open(!isSplat || cursor.ignoresNewlines);
  if (!isSplat) {
    const key = parseExpression(cursor);
    cursor.close(
      "Unclosed index",
      '"]"',
      cursor.at(":") ? "To take part of a list, use slice(list, from, to)." : undefined,
    );
    return { kind: "index", key, range: cursor.rangeFrom(open) };
  }
  cursor.next();
  cursor.close("Unclosed splat", '"]" after "[*"');
  cursor.descend();
  const steps = parseSteps(cursor);
  cursor.ascend();
  return { kind: "splat", legacy: false, steps, range: cursor.rangeFrom(open) };
}

function parseLegacySplat(cursor: Cursor, dot: Token): SplatStep {
  const steps: SplatStep[] = [];
  while (cursor.at(".")) {
    const stepDot = cursor.next();
    if (cursor.at("*")) cursor.unexpected("Nested splat", "a name", "One .* cannot follow another. Use [*] for both.");
    steps.push(parseDotStep(cursor, stepDot));
  }
  return { kind: "splat", legacy: true, steps, range: cursor.rangeFrom(dot) };
}

/** DotStep = "." (name | digits) */
function parseDotStep(cursor: Cursor, dot: Token): SplatStep {
  if (cursor.at("number")) {
    if (cursor.textOf(cursor.peek()).includes(".")) failAtChainedIndexes(cursor, cursor.rangeOf(cursor.peek()));
    return { kind: "index", key: parseNumber(cursor), range: cursor.rangeFrom(dot) };
  }
  const hint = 'A key that is not a plain name goes in brackets: a["key"].';
  const name = cursor.textOf(cursor.expect("identifier", "Invalid attribute name", "a name after the dot", hint));
  return { kind: "attribute", name, range: cursor.rangeFrom(dot) };
}

function failAtChainedIndexes(cursor: Cursor, range: Range): never {
  const detail = "Two indexes in a row cannot be written with dots, because they read as one number.";
  cursor.fail(error("Invalid index", detail, range, "Use brackets, as in a[0][1]."));
}
