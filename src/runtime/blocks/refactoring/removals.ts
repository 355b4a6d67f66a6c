import { findType } from "../../../check/bindings.ts";
import { graphsUnder, type ModuleGraph } from "../../../check/graph/node.ts";
import { addressText, stepsOfAddress } from "../../../config/address.ts";
import type { Removal } from "../../../config/model.ts";
import { type Diagnostic, DiagnosticError, error } from "../../../syntax/diagnostic.ts";
import type { Range } from "../../../syntax/source.ts";
import type { Run } from "../../core/run.ts";
import { parseUrn } from "../../core/urn.ts";
import { PriorState } from "../registration/prior-state.ts";
import { Registrations } from "../registration/registrations.ts";

const ANY_KEY = String.raw`(?:\[(?:\d+|"(?:[^"\\]|\\.)*")\])?`;

/** Prepares for `unforgottenResources`. Call it before anything is registered. */
export function watchRemovals(run: Run): void {
  if (forgetsResources(run)) run.state(Registrations).trackClaims();
}

function forgetsResources({ program }: Run): boolean {
  return graphsUnder(program.root).some(({ tree }) => tree.module.removals.some(({ destroy }) => !destroy));
}

/**
 * The engine deletes whatever a run leaves unclaimed, and a program cannot make it forget instead. So while the stack
 * holds anything that a `removed` block says not to destroy, the run must fail. Call it when all is registered.
 */
export async function unforgottenResources(run: Run): Promise<Diagnostic[]> {
  if (!forgetsResources(run)) return [];
  const claimed = run.state(Registrations).trackClaims();
  const unclaimed = [...(await run.state(PriorState).resources()).keys()].filter((urn) => !claimed.has(urn));
  const diagnostics: Diagnostic[] = [];
  for (const graph of graphsUnder(run.program.root)) {
    for (const removal of graph.tree.module.removals.filter(({ destroy }) => !destroy)) {
      const urns = unclaimed.filter(await matcher(run, graph, removal));
      if (urns.length > 0) diagnostics.push(mustForget(removal, urns));
    }
  }
  return diagnostics;
}

/** Picks the instances of what a block names, with their provisioners or all that is inside them. */
async function matcher(run: Run, graph: ModuleGraph, { from }: Removal): Promise<(urn: string) => boolean> {
  const names = [...graph.tree.path, ...stepsOfAddress(from).map(({ name }) => name)];
  const own =
    escapeForPattern(run.program.namePrefix) + names.map((name) => escapeForPattern(name) + ANY_KEY).join("\\.");
  const pattern = new RegExp(`^${own}(?:$|${from.resource ? ":" : "\\."})`);
  const token = from.resource && (await tokenOf(run, graph, from.resource.type, from.range));
  return (urn) => {
    const { name, types } = parseUrn(urn);
    return pattern.test(name) && (token === undefined || types.includes(token));
  };
}

/** Undefined when the type's package is gone too. Any type then matches, which errs on the safe side. */
async function tokenOf(run: Run, graph: ModuleGraph, type: string, typeRange: Range): Promise<string | undefined> {
  try {
    const found = await findType(graph.tree.module, { mode: "resource", type, typeRange }, run.program.packages);
    return found.role === "managed" ? found.token : undefined;
  } catch (cause) {
    if (cause instanceof DiagnosticError) return undefined;
    throw cause;
  }
}

function escapeForPattern(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
}

function mustForget({ from, range }: Removal, urns: readonly string[]): Diagnostic {
  const childrenFirst = urns.toSorted(
    (a, b) => parseUrn(b).types.length - parseUrn(a).types.length || (a < b ? 1 : -1),
  );
  const quoted = childrenFirst.map((urn) => `'${urn.replaceAll("'", "'\\''")}'`);
  return error(
    "Removed resource is still in the stack",
    `${addressText(from)} must not be destroyed, but the engine deletes all that a program drops. Nothing was deleted.`,
    range,
    `Make the stack forget it, then run again:\n  pulumi state delete --force ${quoted.join(" ")}\n` +
      "If other resources depend on it there, first deploy once with its block restored and those references gone.",
  );
}
