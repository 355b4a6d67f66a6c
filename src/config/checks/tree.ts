import type { Diagnostic } from "../../syntax/diagnostic.ts";
import type { LoadedModule } from "../module.ts";
import type { LoadedTree } from "../tree-loader.ts";
import { checkExpressions } from "./expressions.ts";
import { checkImports, checkRemovals } from "./imports.ts";
import { checkModuleCalls } from "./module-calls.ts";
import { checkMoves } from "./moves.ts";
import { checkProviderChoices } from "./providers.ts";
import { checkReferences } from "./references.ts";

/** Runs every check that needs neither the engine nor a provider's schema. */
export function checkTree(root: LoadedTree, diagnostics: Diagnostic[]): void {
  const nodes = [root];
  for (const node of nodes) for (const child of node.children.values()) nodes.push(child);
  const complete = nodes.filter((node) => node.loaded.isComplete);

  // Calls of one directory are checked once, unless computed sources give them different children.
  const checked = new Map<LoadedModule, Set<string>>();
  for (const node of complete) {
    const { loaded, children } = node;
    checkImports(node, diagnostics);
    checkRemovals(node, diagnostics);
    const variants = checked.get(loaded) ?? new Set();
    const variant = [...children].map(([name, child]) => `${name}=${child.loaded.module.directory}`).join("\n");
    if (variants.has(variant)) continue;
    checked.set(loaded, variants.add(variant));
    checkReferences(loaded, diagnostics);
    checkProviderChoices(node, diagnostics);
    checkModuleCalls(node, diagnostics);
    checkExpressions(node, diagnostics);
  }
  checkMoves(complete, diagnostics);
}
