import { addressOfReference } from "../../config/checks/references.ts";
import type { Reference } from "../../eval/scope.ts";
import type { GraphNode, ModuleGraph } from "./node.ts";

/** How each kind of node is named within its module. A resource's label is its address. */
export const LABELS = {
  variable: (name: string): string => `var.${name}`,
  local: (name: string): string => `local.${name}`,
  output: (name: string): string => `output.${name} (value)`,
  provider: (key: string): string => `provider.${key} (configuration)`,
  methodCall: (resource: string, method: string): string => `call.${resource}.${method}`,
  check: (name: string): string => `check.${name} (assertions)`,
  import: (position: number): string => `import block ${position + 1}`,
  moves: "moved blocks",
  expansion: (call: string): string => `module.${call} (start)`,
  moduleValue: (call: string, output: string | undefined): string =>
    output === undefined ? `module.${call}` : `module.${call}.${output}`,
} as const;

/** A label that is built anew must be hashed anew, which is most of what following a reference costs. */
const labels = new WeakMap<Reference, string | undefined>();

/** The node that gives a reference its value. `count.index` and its like have none. */
export function nodeFor(graph: ModuleGraph, reference: Reference): GraphNode | undefined {
  const label = knownLabelFor(reference);
  const node = label === undefined ? undefined : graph.byLabel.get(label);
  // Inside try() or depends_on, a reference may name an output that the module does not have.
  return (
    node ?? (reference.kind === "module" ? graph.byLabel.get(LABELS.moduleValue(reference.name, undefined)) : undefined)
  );
}

function knownLabelFor(reference: Reference): string | undefined {
  if (!labels.has(reference)) labels.set(reference, labelFor(reference));
  return labels.get(reference);
}

function labelFor(reference: Reference): string | undefined {
  switch (reference.kind) {
    case "variable":
    case "local":
      return LABELS[reference.kind](reference.name);
    case "resource":
    case "data":
    case "ephemeral":
      return addressOfReference(reference);
    case "module":
      return LABELS.moduleValue(reference.name, reference.output?.name);
    case "call":
      return LABELS.methodCall(reference.resource, reference.method);
    default:
      return undefined;
  }
}
