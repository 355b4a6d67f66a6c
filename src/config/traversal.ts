import type { Range } from "../syntax/source.ts";
import { asWritten } from "../syntax/static.ts";
import type { Expression } from "../syntax/tree.ts";

export type Step = NameStep | KeyStep;

export interface NameStep {
  readonly kind: "name";
  readonly name: string;
  readonly range: Range;
}

export interface KeyStep {
  readonly kind: "key";
  readonly key: Expression;
  readonly range: Range;
}

/** The steps of `a.b[key].c`, whatever its keys are. Undefined for any other form of expression. */
export function stepsOf(expression: Expression): [NameStep, ...Step[]] | undefined {
  const steps: Step[] = [];
  let node = asWritten(expression);
  while (node.kind === "attribute" || node.kind === "index") {
    if (node.kind === "attribute") {
      steps.push({ kind: "name", name: node.name, range: node.stepRange });
      node = node.object;
    } else {
      steps.push({ kind: "key", key: node.key, range: node.stepRange });
      node = node.collection;
    }
  }
  if (node.kind !== "identifier") return undefined;
  return [{ kind: "name", name: node.name, range: node.range }, ...steps.reverse()];
}

/** The text of a string that has no interpolation or directive. */
export function literalText(expression: Expression): string | undefined {
  const template = expression.kind === "jsonString" ? expression.template : expression;
  if (template.kind !== "template") return undefined;
  let text = "";
  for (const part of template.parts) {
    if (part.kind !== "text") return undefined;
    text += part.text;
  }
  return text.normalize("NFC");
}

export function literalKey(expression: Expression): string | number | undefined {
  return expression.kind === "number" ? Number(expression.text) : literalText(expression);
}

export function stringLiteral(text: string, range: Range): Expression {
  return { kind: "template", form: "quoted", parts: [{ kind: "text", text, range }], range };
}

/** Stands for a required argument that is missing, once that has been reported. */
export function missingExpression(range: Range): Expression {
  return { kind: "invalid", diagnostics: [], range };
}
