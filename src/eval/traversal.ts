import { error } from "../syntax/diagnostic.ts";
import type { Identifier, SplatStep } from "../syntax/tree.ts";
import { normalizeText } from "../values/text.ts";
import type { Value } from "../values/value.ts";
import { getAttribute, getElement } from "./access.ts";
import { type ChainExpression, chainOf } from "./chain.ts";
import type { Compiler } from "./compiler.ts";
import { type Evaluator, type Frame, UNKNOWN } from "./frame.ts";
import { incompleteReference, readReference } from "./read-reference.ts";
import { type Step, splatStep } from "./splat.ts";

export function compileTraversal(expression: ChainExpression, compiler: Compiler): Evaluator {
  const { source, steps } = chainOf(expression);
  const compiled = steps.map((step) => compileStep(step, compiler));
  const follow = inSequence(compiled);
  if (source.kind !== "identifier") {
    const start = compiler.compile(source);
    return (frame) => {
      const problems = frame.problems.length;
      const value = start(frame);
      return follow(frame, frame.problems.length > problems && steps[0]?.kind === "splat" ? UNKNOWN : value);
    };
  }
  const slot = compiler.slotOf(source.name);
  if (slot !== undefined) return (frame) => follow(frame, frame.slots[slot] ?? UNKNOWN);
  if (compiler.mode === "constant") return refuseName(source);
  const viaReference = compileReference(source, steps, compiled, compiler.newSlot());
  return (frame) => {
    const symbol = frame.scope.symbols?.get(source.name);
    return symbol === undefined ? viaReference(frame) : follow(frame, symbol);
  };
}

function refuseName({ name, range }: Identifier): Evaluator {
  const hint = `Write the value itself. If "${name}" is meant as text, put it in quotes.`;
  return (frame) => frame.fail(() => error("Reference not allowed", "This value must be a constant.", range, hint));
}

/** A reference that does not resolve is reported past `try` and `can`. The slot keeps a loop from asking again. */
function compileReference(root: Identifier, steps: readonly SplatStep[], compiled: Step[], slot: number): Evaluator {
  const read = readReference(root, steps);
  const follow = inSequence(compiled.slice(read?.length));
  const lookUp = ({ scope, diagnostics }: Frame): Value => {
    if (read !== undefined) return scope.lookUp(read.reference, diagnostics);
    diagnostics.push(incompleteReference(root, scope.symbols?.keys() ?? []));
    return UNKNOWN;
  };
  return (frame) => {
    const value = frame.slots[slot] ?? lookUp(frame);
    frame.slots[slot] = value;
    return follow(frame, value);
  };
}

function inSequence(steps: readonly Step[]): Step {
  if (steps.length <= 1) return steps[0] ?? ((_, value) => value);
  return (frame, start) => {
    let value = start;
    for (const step of steps) value = step(frame, value);
    return value;
  };
}

function compileStep(step: SplatStep, compiler: Compiler): Step {
  const { range } = step;
  if (step.kind === "attribute") {
    const name = normalizeText(step.name);
    return (frame, value) => getAttribute(frame, value, name, range);
  }
  if (step.kind === "index") {
    const key = compiler.compile(step.key);
    return (frame, value) => getElement(frame, value, key(frame), range);
  }
  return splatStep(step, inSequence(step.steps.map((inner) => compileStep(inner, compiler))));
}
