import { chainOf } from "../../eval/chain.ts";
import { visitFreeNames } from "../../eval/references.ts";
import { childrenOf } from "../../syntax/children.ts";
import type { Range } from "../../syntax/source.ts";
import { asLiteralString } from "../../syntax/static.ts";
import type { Expression, ForExpression, SplatStep } from "../../syntax/tree.ts";
import type { ModuleNode } from "../workspace/program.ts";

/** A use of what a module call gives. */
export interface OutputRead {
  readonly call: string;
  /** Absent where all the outputs travel on together, so that any of them may be read later. */
  readonly output?: string;
  /** Ends with the output's name, if there is one. */
  readonly range: Range;
}

/** They tell how many instances a call has or which, and nothing of its outputs. */
const COUNTING: ReadonlySet<string> = new Set(["length", "keys"]);

export function outputReadsIn(node: ModuleNode, expression: Expression, bound: readonly string[]): OutputRead[] {
  const reads: OutputRead[] = [];
  const onName = (root: Expression & { readonly name: string }, [first, ...steps]: readonly SplatStep[]): void => {
    if (root.name !== "module" || first?.kind !== "attribute") return;
    const call = first.name;
    const whole = { ...root.range, end: first.range.end };
    const kind = node.loaded.module.moduleCalls.get(call)?.repetition?.kind ?? "enabled";
    const [key, ...rest] = steps;
    if (kind === "enabled") reads.push(readOf(call, key?.kind === "splat" ? key.steps : steps, whole));
    else if (key) reads.push(readOf(call, key.kind === "splat" ? key.steps : rest, whole));
    else reads.push(...readsOfInstances(call, whole, ancestorsOf(whole, expression)));
  };
  visitFreeNames(expression, bound, { onName, diagnostics: [] });
  return reads;
}

function readOf(call: string, [step]: readonly SplatStep[], whole: Range): OutputRead {
  const output =
    step?.kind === "attribute" ? step.name : step?.kind === "index" ? asLiteralString(step.key) : undefined;
  return step && output !== undefined ? { call, output, range: step.range } : { call, range: whole };
}

/** Follows `[for each in module.x : each.id]`, `values(module.x)[*].id` and `one(module.x).id`. */
function readsOfInstances(call: string, whole: Range, [parent, outer]: readonly Expression[]): OutputRead[] {
  if (parent?.kind === "for" && parent.collection.range.start === whole.start) return readsInLoop(call, parent);
  if (parent?.kind !== "call") return [{ call, range: whole }];
  if (COUNTING.has(parent.name)) return [];
  const [step] = outer && chainOf(outer).source === parent ? chainOf(outer).steps : [];
  if (parent.name === "values" && step?.kind === "splat") return [readOf(call, step.steps, whole)];
  return [readOf(call, parent.name === "one" && step ? [step] : [], whole)];
}

function readsInLoop(call: string, { key, value, condition, valueName }: ForExpression): OutputRead[] {
  const reads: OutputRead[] = [];
  for (const clause of [key, value, condition].filter((each) => each !== undefined)) {
    visitFreeNames(clause, [], {
      onName: ({ name, range }, steps) => name === valueName && reads.push(readOf(call, steps, range)),
      diagnostics: [],
    });
  }
  return reads;
}

/** The expressions that hold more than the range, innermost first. */
function ancestorsOf({ start, end }: Range, expression: Expression): Expression[] {
  const { range } = expression;
  const holds = range.start <= start && end <= range.end && range.end - range.start > end - start;
  return holds
    ? [...childrenOf(expression).flatMap((child) => ancestorsOf({ ...range, start, end }, child)), expression]
    : [];
}
