import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import { asWritten } from "../syntax/static.ts";
import type { Expression } from "../syntax/tree.ts";
import type { LocatedPath, PropertyPath, PropertyPaths } from "./model.ts";
import { literalKey, literalText, stepsOf, stringLiteral } from "./traversal.ts";

/** The resource options whose entries are property paths, not references. */
export const PATH_OPTIONS: ReadonlySet<string> = new Set([
  "replace_on_changes",
  "hide_diffs",
  "additional_secret_outputs",
]);

/** In a list of paths, only these start a reference: `data`, `path` and the like are common property names. */
const REFERENCE_ROOTS: ReadonlySet<string> = new Set(["var", "local", "each", "module"]);

const FIRST_STEP = /(?<name>[^.[\]"\s]+)|\[(?:(?<index>\d+)|(?<star>\*)|(?<quoted>"(?:[^"\\]|\\.)*"))\]/y;
const NEXT_STEP = /\.(?<name>[^.[\]"\s]+)|\[(?:(?<index>\d+)|(?<star>\*)|(?<quoted>"(?:[^"\\]|\\.)*"))\]/y;

/** Reads `rule[0].tags["a.b"]`. A wildcard, `[*]` or `.*`, becomes the step `*`. */
export function parsePropertyPath(text: string): PropertyPath | undefined {
  const path: (string | number)[] = [];
  for (let at = 0; at < text.length; ) {
    const pattern = at === 0 ? FIRST_STEP : NEXT_STEP;
    pattern.lastIndex = at;
    const { name, index, star, quoted } = pattern.exec(text)?.groups ?? {};
    const word = name ?? index ?? star;
    const step = word === undefined ? unquote(quoted) : /^\d+$/.test(word) ? Number(word) : word;
    if (step === undefined) return undefined;
    path.push(step);
    at = pattern.lastIndex;
  }
  return typeof path[0] === "string" ? path : undefined;
}

function unquote(quoted: string | undefined): string | undefined {
  try {
    return quoted === undefined ? undefined : String(JSON.parse(quoted));
  } catch {
    return undefined;
  }
}

/** Reads `all`, a list of paths (bare or quoted), or an expression that computes a list of strings. */
export function readPropertyPaths(expression: Expression, diagnostics: Diagnostic[]): PropertyPaths {
  const written = asWritten(expression);
  if (written.kind === "identifier" && written.name === "all") return { kind: "all", range: expression.range };
  if (expression.kind !== "tuple") {
    if (literalText(expression) === undefined && written.kind !== "identifier") return { kind: "computed", expression };
    diagnostics.push(
      error("Invalid property paths", "This must be a list.", expression.range, "Write it like this: [tags, size]"),
    );
    return { kind: "written", paths: [] };
  }
  const paths: LocatedPath[] = [];
  const items: Expression[] = [];
  for (const item of expression.items) {
    if (isComputed(item)) {
      items.push(item);
      continue;
    }
    const path = writtenPath(item);
    if (path) {
      const last = literalText(item) === undefined ? stepsOf(item)?.at(-1) : undefined;
      paths.push({ value: path, range: item.range, endsInBrackets: last !== undefined && last.kind !== "name" });
      items.push(stringLiteral(pathText(path), item.range));
    } else {
      diagnostics.push(invalidPath(item));
    }
  }
  if (items.length === paths.length) return { kind: "written", paths };
  return { kind: "computed", expression: { ...expression, items } };
}

function isComputed(item: Expression): boolean {
  if (item.kind === "template" || item.kind === "jsonString") return literalText(item) === undefined;
  const steps = stepsOf(item.kind === "splat" ? item.source : item);
  if (steps) return steps[1]?.kind === "name" && REFERENCE_ROOTS.has(steps[0].name);
  return item.kind !== "number" && item.kind !== "bool" && item.kind !== "null";
}

function writtenPath(item: Expression): PropertyPath | undefined {
  const text = literalText(item);
  if (text !== undefined) return parsePropertyPath(text);
  const path = stepsOf(item)?.map((step) => (step.kind === "name" ? step.name : literalKey(step.key)));
  return path?.every((step) => step !== undefined) ? path : undefined;
}

function pathText([first, ...rest]: PropertyPath): string {
  const head = /^[\w-]+$/.test(String(first)) ? first : `[${JSON.stringify(first)}]`;
  return `${head}${rest.map((step) => `[${JSON.stringify(step)}]`).join("")}`;
}

function invalidPath(item: Expression): Diagnostic {
  return error(
    "Invalid property path",
    'A path is a property name followed by names and literal keys, such as rule[0].tags["team"].',
    item.range,
    'To compute a key or use a wildcard, write the path as a string: "tags[\\"${var.key}\\"]" or "rule[*].port".',
  );
}
