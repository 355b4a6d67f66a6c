import type { RootValue } from "../config/load.ts";
import type { Packages } from "../packages/packages.ts";
import type { Binding } from "./bindings.ts";
import type { GraphNode, ModuleGraph } from "./graph/node.ts";
import type { ProviderLookup } from "./graph/providers.ts";
import type { ShownInputs } from "./shown-inputs.ts";

/** A program in which nothing is left that can be found wrong without evaluating it. Every pass shares it. */
export interface CheckedProgram {
  readonly root: ModuleGraph;
  readonly rootValues: ReadonlyMap<string, RootValue>;
  readonly packages: Packages;
  readonly providers: ProviderLookup;
  /** The binding of every resource, and of each provider block that is to be registered. */
  readonly bindings: ReadonlyMap<GraphNode, Binding>;
  readonly shownInputs: ReadonlyMap<ModuleGraph, ShownInputs>;
  /** Set when the root module runs as a component. */
  readonly componentName: string | undefined;
  /** What every logical name starts with. */
  readonly namePrefix: string;
  readonly startedAt: Date;
}

export function bindingOf({ bindings }: CheckedProgram, node: GraphNode): Binding {
  const binding = bindings.get(node);
  if (!binding) throw new Error(`${node.label} has no type`);
  return binding;
}
