import { type Diagnostic, error } from "../../syntax/diagnostic.ts";
import { placeOf } from "../../syntax/source.ts";
import { limitedSuggestions } from "../../syntax/suggest.ts";
import { addressText, hasComputedKey } from "../address.ts";
import type { Import } from "../model.ts";
import { literalKey } from "../traversal.ts";
import type { LoadedTree } from "../tree-loader.ts";
import { type DeclaredStep, declaredSteps } from "./lookup.ts";

export function checkImports(node: LoadedTree, diagnostics: Diagnostic[]): void {
  const { imports, resources } = node.loaded.module;
  const suggest = limitedSuggestions();
  const seen = new Map<string, Import>();
  for (const statement of imports) {
    const { to } = statement;
    const target = addressText(to);
    const steps = declaredSteps(to, node);
    if (steps === "absent") {
      const hint = suggest(target, resources.keys()) ?? "Write the resource block first.";
      diagnostics.push(error("Undeclared import target", `No resource block declares ${target}.`, to.range, hint));
    } else if (steps !== "unsure") {
      const detail = steps.map(keyProblem).find((problem) => problem !== undefined);
      if (detail) diagnostics.push(error("Invalid import target", detail, to.range));
    }
    if (statement.forEach || hasComputedKey(to)) continue;
    const first = seen.get(target);
    if (first) {
      const detail = `The block on ${placeOf(first.range)} already imports ${target}.`;
      diagnostics.push(error("Duplicate import", detail, to.range, "Remove one of the two."));
    }
    seen.set(target, first ?? statement);
  }
}

function keyProblem({ step: { name, key }, block }: DeclaredStep): string | undefined {
  const kind = block.repetition?.kind;
  if (kind !== "count" && kind !== "for_each")
    return key && `"${name}" has neither count nor for_each, so it takes no key.`;
  const wanted = kind === "count" ? "number" : "string";
  const literal = key && literalKey(key);
  if (key && (literal === undefined || typeof literal === wanted)) return undefined;
  return `"${name}" has ${kind}, so the address needs a ${wanted} as its key.`;
}

export function checkRemovals(node: LoadedTree, diagnostics: Diagnostic[]): void {
  for (const { from, range } of node.loaded.module.removals) {
    const steps = declaredSteps(from, node);
    const block = typeof steps === "string" ? undefined : steps.at(-1)?.block;
    if (!block) continue;
    const detail = `The block on ${placeOf(range)} says that ${addressText(from)} is removed, but it is still declared.`;
    diagnostics.push(error("Removed object still declared", detail, block.range, "Delete one of the two blocks."));
  }
}
