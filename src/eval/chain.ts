import type { AttributeAccess, Expression, Identifier, IndexAccess, Splat, SplatStep } from "../syntax/tree.ts";

export type ChainExpression = Identifier | AttributeAccess | IndexAccess | Splat;

/** `a.b[c][*].d`, read from left to right where the tree nests it the other way. */
export interface Chain {
  readonly source: Expression;
  readonly steps: readonly SplatStep[];
}

export function chainOf(expression: Expression): Chain {
  const steps: SplatStep[] = [];
  let source = expression;
  for (;;) {
    if (source.kind === "attribute") {
      steps.push({ kind: "attribute", name: source.name, range: source.stepRange });
      source = source.object;
    } else if (source.kind === "index") {
      steps.push({ kind: "index", key: source.key, range: source.stepRange });
      source = source.collection;
    } else if (source.kind === "splat") {
      steps.push({ kind: "splat", legacy: source.legacy, steps: source.steps, range: source.range });
      source = source.source;
    } else {
      return { source, steps: steps.reverse() };
    }
  }
}

/** The expressions between the brackets of these steps. */
export function keysOf(steps: readonly SplatStep[]): Expression[] {
  return steps.flatMap((step) => {
    if (step.kind === "splat") return keysOf(step.steps);
    return step.kind === "index" ? [step.key] : [];
  });
}
