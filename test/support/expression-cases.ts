import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const EXPRESSION_CASES = fileURLToPath(new URL("../cases/expressions", import.meta.url));

/** The module that every recorded expression was evaluated in. */
export const EXPRESSION_CONTEXT = join(EXPRESSION_CASES, "context");

export interface Recording {
  shown?: string;
  json?: string;
  error?: string;
}

export interface ExpressionCase extends Recording {
  id: string;
  expr: string;
  /** OpenTofu's answer, where it differs. Either will do. */
  also?: Recording;
}

/** By topic. */
export function readExpressionCases() {
  const files = readdirSync(EXPRESSION_CASES).filter((name) => name.endsWith(".jsonl"));
  return new Map(
    files.map((name) => {
      const lines = readFileSync(join(EXPRESSION_CASES, name), "utf8").split("\n").filter(Boolean);
      return [name.replace(".jsonl", ""), lines.map((line): ExpressionCase => JSON.parse(line))];
    }),
  );
}

/** Any error will do where one was recorded, since the wording is ours. */
export function agrees(answer: Recording, recorded: ExpressionCase) {
  const same = (wanted: Recording) =>
    "error" in wanted ? "error" in answer : answer.shown === wanted.shown && answer.json === wanted.json;
  return same(recorded) || (recorded.also !== undefined && same(recorded.also));
}
