import type { BinaryOperator } from "./tree.ts";

/** From the loosest to the tightest. All group to the left. */
const LEVELS: readonly (readonly BinaryOperator[])[] = [
  ["||"],
  ["&&"],
  ["==", "!="],
  ["<", "<=", ">", ">="],
  ["+", "-"],
  ["*", "/", "%"],
];

const PRECEDENCES = new Map<string, number>(
  LEVELS.flatMap((operators, index) => operators.map((operator) => [operator, index + 1] as const)),
);

export const CONDITIONAL_PRECEDENCE = 0;
export const UNARY_PRECEDENCE = LEVELS.length + 1;
export const POSTFIX_PRECEDENCE = LEVELS.length + 2;

export function isBinaryOperator(symbol: string): symbol is BinaryOperator {
  return PRECEDENCES.has(symbol);
}

export function precedenceOf(operator: BinaryOperator): number {
  return PRECEDENCES.get(operator) ?? CONDITIONAL_PRECEDENCE;
}
