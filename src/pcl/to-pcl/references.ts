// Names, and the attributes, indexes and splats that follow them.

import { LABELS, nodeFor } from "../../check/graph/labels.ts";
import { type ChainExpression, chainOf } from "../../eval/chain.ts";
import { readReference } from "../../eval/read-reference.ts";
import type { Reference } from "../../eval/scope.ts";
import { STRING_SHAPE } from "../../schema/shape.ts";
import { CONDITIONAL_PRECEDENCE } from "../../syntax/operators.ts";
import { type Range, spanning, textOf } from "../../syntax/source.ts";
import type { Identifier, SplatStep } from "../../syntax/tree.ts";
import { listShape } from "../from-pcl/shapes.ts";
import { CONTEXT_REFERENCES } from "../names.ts";
import { asList, attributeOf, closeLoop, indexOf, onlyItem, openLoop } from "./access.ts";
import { type Code, callCode, listCode, literalOf, operand, recordCode, stringCode, unlessNull } from "./code.ts";
import { hiddenAttribute } from "./driven.ts";
import { convert } from "./expressions.ts";
import { withOwnKeys } from "./fit.ts";
import { notImplemented, type Scope } from "./scope.ts";
import { isResource, isSequence, objectIn } from "./shapes.ts";

const CONTEXT_FUNCTIONS: ReadonlyMap<string, string> = new Map([
  ...Array.from(CONTEXT_REFERENCES, ([name, reference]) => [reference, name] as const),
  ["terraform.workspace", "stack"],
]);

export function convertChain(expression: ChainExpression, scope: Scope): Code {
  const { source, steps } = chainOf(expression);
  if (source.kind !== "identifier") return applySteps(convert(source, scope), steps, scope);
  const [start, length] = convertName(source, steps, scope);
  return applySteps(start, steps.slice(length), scope);
}

/** Also gives how many of the steps are part of the name. */
function convertName(root: Identifier, steps: readonly SplatStep[], scope: Scope): [Code, number] {
  const symbol = scope.symbols.get(root.name);
  if (symbol) return [symbol, 0];
  const read = readReference(root, steps);
  const range = spanning(root.range, (steps.at(-1) ?? root).range);
  const code = read && convertReference(read.reference, scope);
  if (code) return [code, read.length];
  return [notImplemented(scope, range, `PCL has nothing like ${textOf(range)}.`), steps.length];
}

function convertReference(reference: Reference, { module }: Scope): Code | undefined {
  const { graph, program } = module;
  if (reference.kind !== "path" && reference.kind !== "pulumi" && reference.kind !== "terraform") {
    const node =
      reference.kind === "module" ? graph.byLabel.get(LABELS.expansion(reference.name)) : nodeFor(graph, reference);
    return node && program.codes.get(node);
  }
  const written = `${reference.kind}.${reference.name}`;
  const name = CONTEXT_FUNCTIONS.get(written);
  if (name) return callCode(name, [], STRING_SHAPE);
  if (reference.kind === "path") return stringCode(reference.name === "module" ? module.path : ".");
  if (written !== "pulumi.module" || !graph.caller) return undefined;
  return recordCode([["name", { text: module.names.ownName, shape: STRING_SHAPE }]]);
}

function applySteps(start: Code, steps: readonly SplatStep[], scope: Scope): Code {
  let code = start;
  for (const step of steps) {
    if (
      step.kind === "attribute" &&
      step.name === "triggers_replace" &&
      isResource(code.shape) &&
      !objectIn(code.shape)?.properties.has(step.name)
    ) {
      return notImplemented(scope, step.range, "In PCL, triggers_replace is an option, which cannot be read.");
    }
    if (step.kind === "attribute")
      code = hiddenAttribute(code.shape, step.name, step.range, scope) ?? attributeOf(code, step.name, scope);
    else if (step.kind === "splat") code = splatOf(code, step.steps, scope);
    else code = indexedBy(code, convert(step.key, scope), step.range, scope);
  }
  return code;
}

export function indexedBy(collection: Code, key: Code, range: Range, scope: Scope): Code {
  const isComputedName = literalOf(key) === undefined && !isSequence(collection.shape);
  return indexOf(isComputedName ? withOwnKeys(collection, scope, range) : collection, key, scope);
}

function splatOf(source: Code, steps: readonly SplatStep[], scope: Scope): Code {
  const { kind } = source.shape;
  // A splat takes what is no list for a list of one, and null for a list of none.
  if (kind === "single" || (!isSequence(source.shape) && kind !== "any" && kind !== "union")) {
    const item = kind === "single" ? onlyItem(source) : source;
    const list = listCode([asList(applySteps(item, steps, scope))]);
    return source.isOptional || kind === "single" || steps.length === 0 ? unlessNull(source, list, listCode([])) : list;
  }
  if (steps.length === 0 && isSequence(source.shape))
    return { ...source, shape: listShape(openLoop(source, scope).value.shape) };
  const loop = openLoop(source, scope);
  const value = applySteps(loop.value, steps, loop.scope);
  const path =
    value.text.startsWith(loop.value.text) && !value.precedence ? value.text.slice(loop.value.text.length) : undefined;
  if (path === undefined || !/^(?:$|[.[])/.test(path)) return closeLoop(loop, { value });
  // A step after it would apply to each element, so it binds like an operator.
  return {
    text: `${operand(source)}[*]${path}`,
    shape: listShape(value.shape),
    precedence: CONDITIONAL_PRECEDENCE + 1,
  };
}
