import { evaluate } from "../../eval/evaluate.ts";
import type { Reference } from "../../eval/scope.ts";
import { findFunction, functionNames } from "../../functions/library.ts";
import { childrenOf } from "../../syntax/children.ts";
import { type Diagnostic, error, warning } from "../../syntax/diagnostic.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import type { Call, Expression, IndexAccess } from "../../syntax/tree.ts";
import { unknownValue } from "../../values/build.ts";
import type { Value } from "../../values/value.ts";
import { EarlyScope, isProviderFunction } from "../early-scope.ts";
import type { Module } from "../model.ts";
import type { Site } from "../reader.ts";
import { literalKey } from "../traversal.ts";
import type { LoadedTree } from "../tree-loader.ts";
import { prepareVariable, unknownVariable } from "../variables.ts";
import { checkModuleOutput } from "./module-calls.ts";
import { addressOfReference } from "./references.ts";

/**
 * Evaluates each expression with all but locals unknown. What fails then fails for any values, even in a block that
 * has no instances.
 */
export function checkExpressions(node: LoadedTree, diagnostics: Diagnostic[]): void {
  const { module, sites } = node.loaded;
  const variables = new Map([...module.variables].map(([name, variable]) => [name, unknownVariable(variable)]));
  const scope = new EarlyScope(module, node.scope.context, (reference, problems) => {
    if (reference.kind === "module") checkModuleOutput(reference, node, problems);
    return reference.kind === "variable" ? variables.get(reference.name) : undefined;
  });

  const values = new Map<Expression, Value>();
  for (const local of module.locals.values()) values.set(local.value, scope.local(local));
  for (const site of sites) {
    if (!values.has(site.expression)) values.set(site.expression, evaluateSite(site, scope));
  }
  for (const problem of scope.problems) diagnostics.push(problem);
  checkInputTypes(node, values, diagnostics);

  const reported = new Set(scope.problems.map(({ range }) => `${range?.file.name}:${range?.start}`));
  for (const site of sites) {
    for (const expression of subexpressionsOf(site.expression)) {
      const { file, start } = expression.range;
      if (expression.kind === "index") checkInstanceKey(expression, site, module, diagnostics);
      if (expression.kind === "call" && !reported.has(`${file.name}:${start}`)) checkCall(expression, diagnostics);
    }
  }
}

function evaluateSite({ expression, place: { iterators } }: Site, scope: EarlyScope): Value {
  if (!iterators) return evaluate(expression, scope, scope.problems);
  const inner = {
    context: scope.context,
    symbols: new Map([...iterators].map((name) => [name, unknownValue()])),
    lookUp: scope.lookUp.bind(scope),
    findFunction: scope.findFunction.bind(scope),
  };
  return evaluate(expression, inner, scope.problems);
}

function checkInputTypes(node: LoadedTree, values: ReadonlyMap<Expression, Value>, diagnostics: Diagnostic[]): void {
  for (const [name, child] of node.children) {
    for (const input of node.loaded.module.moduleCalls.get(name)?.inputs.values() ?? []) {
      const variable = child.loaded.module.variables.get(input.name);
      if (variable) prepareVariable(variable, values.get(input.expression), input.expression.range, diagnostics);
    }
  }
}

function subexpressionsOf(root: Expression): Expression[] {
  const all = [root];
  for (const expression of all) for (const child of childrenOf(expression)) all.push(child);
  return all;
}

/** Evaluation did not get here, or a `try` hid the failure. Such a program may run, so this only warns. */
function checkCall({ name, nameRange }: Call, diagnostics: Diagnostic[]): void {
  if (isProviderFunction(name) || findFunction(name)) return;
  const detail = `There is no function named "${name}", so this call fails whenever it is evaluated.`;
  diagnostics.push(warning("Unknown function", detail, nameRange, didYouMean(name, functionNames())));
}

const referencesByEnd = new WeakMap<Site, ReadonlyMap<number, Reference>>();

function checkInstanceKey(
  { collection, key }: IndexAccess,
  site: Site,
  module: Module,
  diagnostics: Diagnostic[],
): void {
  if (collection.kind !== "attribute" || literalKey(key) === undefined) return;
  const byEnd =
    referencesByEnd.get(site) ?? new Map(site.references.map((reference) => [reference.range.end, reference]));
  referencesByEnd.set(site, byEnd);
  const reference = byEnd.get(collection.range.end);
  if (reference?.kind !== "resource" && reference?.kind !== "data") return;
  const resource = module.resources.get(addressOfReference(reference));
  if (!resource || (resource.repetition && resource.repetition.kind !== "enabled")) return;
  const detail = `${resource.address} has neither count nor for_each, so it takes no instance key.`;
  diagnostics.push(error("Unexpected instance key", detail, reference.range, "Remove the key in brackets."));
}
