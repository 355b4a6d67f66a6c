import { evaluate } from "../../eval/evaluate.ts";
import { checkFunctionNames } from "../../eval/function-names.ts";
import { childrenOf } from "../../syntax/children.ts";
import { type Diagnostic, error } from "../../syntax/diagnostic.ts";
import type { Expression } from "../../syntax/tree.ts";
import { unknownValue } from "../../values/build.ts";
import type { Value } from "../../values/value.ts";
import { EarlyScope } from "../early-scope.ts";
import type { Module } from "../model.ts";
import { reportAt, type Site } from "../reader.ts";
import { conceal } from "../secrets.ts";
import { literalKey } from "../traversal.ts";
import type { LoadedTree } from "../tree-loader.ts";
import { prepareVariable, unknownVariable } from "../variables.ts";
import { standInForModule } from "./module-calls.ts";
import { addressOfReference } from "./references.ts";

/**
 * Evaluates each expression with all but locals unknown. What fails then fails for any values, even in a block that
 * has no instances.
 */
export function checkExpressions(node: LoadedTree, diagnostics: Diagnostic[]): void {
  const { module, sites } = node.loaded;
  const variables = new Map([...module.variables].map(([name, variable]) => [name, unknownVariable(variable)]));
  const scope = new EarlyScope(module, node.scope.context, (reference) => {
    if (reference.kind === "module") return standInForModule(reference, node);
    return reference.kind === "variable" ? variables.get(reference.name) : undefined;
  });

  const values = new Map<Expression, Value>();
  for (const local of module.locals.values()) values.set(local.value, scope.local(local));
  for (const problem of scope.problems) diagnostics.push(problem);
  for (const site of sites) {
    const { expression, place } = site;
    const problems: Diagnostic[] = [];
    if (!place.orderOnly && !values.has(expression)) values.set(expression, evaluateSite(site, scope, problems));
    // A hook may never run, and when it does, it is the step that fails.
    if (place.hook) for (const problem of problems.splice(0)) diagnostics.push({ ...problem, severity: "warning" });
    checkFunctionNames(expression, problems);
    checkInstanceKeys(site, module, problems);
    reportAt(place, module.dialect, problems, diagnostics);
  }
  checkInputTypes(node, values, diagnostics);
}

function evaluateSite({ expression, place: { iterators } }: Site, scope: EarlyScope, problems: Diagnostic[]): Value {
  if (!iterators) return evaluate(expression, scope, problems);
  const inner = {
    context: scope.context,
    symbols: new Map([...iterators].map((name) => [name, unknownValue()])),
    lookUp: scope.lookUp.bind(scope),
    findFunction: scope.findFunction.bind(scope),
  };
  return evaluate(expression, inner, problems);
}

function checkInputTypes(node: LoadedTree, values: ReadonlyMap<Expression, Value>, diagnostics: Diagnostic[]): void {
  for (const [name, child] of node.children) {
    for (const input of node.loaded.module.moduleCalls.get(name)?.inputs.values() ?? []) {
      const variable = child.loaded.module.variables.get(input.name);
      if ((variable?.sensitive || variable?.ephemeral) && input.references.length === 0)
        conceal(input.expression.range);
      if (variable) prepareVariable(variable, values.get(input.expression), input.expression.range, diagnostics);
    }
  }
}

function subexpressionsOf(root: Expression): Expression[] {
  const all = [root];
  for (const expression of all) for (const child of childrenOf(expression)) all.push(child);
  return all;
}

/** A literal key after a resource always picks an instance, so not even `try` makes it right for a single one. */
function checkInstanceKeys({ expression, references }: Site, { resources }: Module, diagnostics: Diagnostic[]): void {
  const suspects = references.flatMap((reference) => {
    if (!("type" in reference) || !reference.indexed) return [];
    const resource = resources.get(addressOfReference(reference));
    const isSingle = resource && (resource.repetition?.kind ?? "enabled") === "enabled";
    return isSingle ? [{ address: resource.address, range: reference.range }] : [];
  });
  if (suspects.length === 0) return;
  const keyedEnds = new Set(
    subexpressionsOf(expression).flatMap((part) =>
      part.kind === "index" && literalKey(part.key) !== undefined ? [part.collection.range.end] : [],
    ),
  );
  for (const { address, range } of suspects.filter((suspect) => keyedEnds.has(suspect.range.end))) {
    const detail = `${address} has neither count nor for_each, so it takes no instance key.`;
    diagnostics.push(error("Unexpected instance key", detail, range, "Remove the key in brackets."));
  }
}
