import type { LoadedProgram } from "../config/load.ts";
import type { Module } from "../config/model.ts";
import type { Packages } from "../packages/packages.ts";
import type { Package } from "../schema/package.ts";
import { collectThrown, type Diagnostic } from "../syntax/diagnostic.ts";
import { type Binding, bindProvider, bindResource, isBuiltInProvider } from "./bindings.ts";
import type { CheckedProgram } from "./checked-program.ts";
import { buildGraph } from "./graph/build.ts";
import { findCycles } from "./graph/cycles.ts";
import { linkGraph } from "./graph/link.ts";
import { type GraphNode, graphsUnder, type ModuleGraph, type NodeOf, nodesUnder } from "./graph/node.ts";
import { ProviderLookup } from "./graph/providers.ts";
import { bindStandIn, MissingSchema } from "./missing-schemas.ts";
import { findShownInputs } from "./shown-inputs.ts";
import { checkUses } from "./uses.ts";

/** Finds the types of a loaded program, builds its graph, and reports all that is wrong with either. */
export async function checkProgram(
  { tree, rootValues }: Pick<LoadedProgram, "tree" | "rootValues">,
  packages: Packages,
  diagnostics: Diagnostic[],
  componentName?: string,
): Promise<CheckedProgram> {
  const root = buildGraph(tree);
  const nodes = nodesUnder(root);
  const typed = nodes.filter(({ kind }) => kind === "resource" || kind === "provider");
  const bindings = new Map<GraphNode, Binding>();
  const bindAll = async (bind: (node: GraphNode) => Promise<Binding> | false): Promise<void> => {
    const found = await Promise.all(typed.map((node) => reporting(bind(node), diagnostics)));
    for (const [position, node] of typed.entries()) if (found[position]) bindings.set(node, found[position]);
  };

  await bindAll((node) => node.kind === "resource" && bindOrStandIn(node, packages, diagnostics));
  const providers = new ProviderLookup({
    providerName: (module, type) => packages.providerName(module, type),
    packageKey: await packageKeys(root, packages),
    isComponent: (node) => bindings.get(node)?.type.category === "component",
  });
  linkGraph(root, providers);
  const used = new Set(nodes.flatMap((node) => node.follows));
  await bindAll(
    (node) =>
      node.kind === "provider" &&
      !isBuiltInProvider(node.provider.name) &&
      (used.has(node) || node.graph.tree.module.dialect.registersUnusedProviders) &&
      bindProvider(node, packages, diagnostics),
  );

  for (const cycle of findCycles(root)) diagnostics.push(cycle);
  checkUses(root, bindings, diagnostics);
  return {
    root,
    rootValues,
    packages,
    providers,
    bindings,
    shownInputs: findShownInputs(root),
    componentName,
    namePrefix: componentName === undefined ? "" : `${componentName}-`,
    startedAt: new Date(),
  };
}

async function bindOrStandIn(
  node: NodeOf<"resource">,
  packages: Packages,
  diagnostics: Diagnostic[],
): Promise<Binding> {
  try {
    return await bindResource(node, packages, diagnostics);
  } catch (cause) {
    if (cause instanceof MissingSchema) return bindStandIn(node.resource, diagnostics);
    throw cause;
  }
}

async function reporting<Result>(work: Promise<Result> | false, diagnostics: Diagnostic[]): Promise<Result | false> {
  try {
    return await work;
  } catch (cause) {
    collectThrown(cause, diagnostics);
    return false;
  }
}

/** One package can have another name in each module. A name with no package stands for itself. */
async function packageKeys(root: ModuleGraph, packages: Packages): Promise<(module: Module, name: string) => unknown> {
  const graphs = graphsUnder(root);
  const keys = new Map<Module, Map<string, Package>>();
  if (!graphs.some((graph) => graph.nodes.some(({ kind }) => kind === "provider" || kind === "passedProvider"))) {
    return (_module, name) => name;
  }
  for (const graph of graphs) {
    const { module } = graph.tree;
    const byName = keys.get(module) ?? new Map<string, Package>();
    keys.set(module, byName);
    for (const name of providerNames(graph, packages)) {
      const found = !isBuiltInProvider(name) && (await reporting(packages.forProvider(module, name), []));
      if (found) byName.set(name, found.base ?? found);
    }
  }
  return (module, name) => keys.get(module)?.get(name) ?? name;
}

function providerNames({ tree: { module }, caller }: ModuleGraph, packages: Packages): Set<string> {
  const passedOn = [...module.moduleCalls.values()].flatMap((call) => [...(call.providers?.values() ?? [])]);
  const chosen = [...module.resources.values()].flatMap(({ provider, providers }) =>
    [provider ?? [], providers].flat(),
  );
  return new Set([
    ...[...module.providers.keys(), ...(caller?.call.providers?.keys() ?? [])].map((key) => key.replace(/\..*/, "")),
    ...[...module.resources.values()].flatMap(({ type, provider }) =>
      provider ? [] : packages.providerName(module, type),
    ),
    ...[...passedOn, ...chosen].flatMap((choice) => (choice.kind === "address" ? choice.name : [])),
  ]);
}
