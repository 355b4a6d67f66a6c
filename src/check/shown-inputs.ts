import { LABELS } from "./graph/labels.ts";
import type { GraphNode, ModuleGraph, NodeOf } from "./graph/node.ts";
import { awaitedModules, graphsUnder, needsOf, withAllDependents, withAllNeeds } from "./graph/node.ts";

type Input = NodeOf<"variable">;

/** What a module's component is registered with, and so waits for. */
export interface ShownInputs {
  readonly variables: readonly Input[];
  readonly providers: readonly GraphNode[];
}

/**
 * The arguments that each module's component shows as its inputs in state. Its resources wait for it, so it takes
 * only those that wait for no resource, and like the official Go host none that differ between instances. A component
 * with a type of its own stands for a class of another language, and takes all that it can without a deadlock.
 */
export function findShownInputs(root: ModuleGraph): Map<ModuleGraph, ShownInputs> {
  if (root.children.size === 0) return new Map();
  const read = graphsUnder(root).flatMap((graph) => givenInputs(graph).flatMap((input) => input.reads));
  const waiting = withAllDependents([...withAllNeeds(read)], waitsForItsModule);
  const isReady = (input: Input): boolean =>
    [...input.reads, ...awaitedModules(input)].every((need) => !waiting.has(need));
  return new Map(
    graphsUnder(root).map((graph) => [
      graph,
      {
        variables: givenInputs(graph).filter((input) =>
          hasOwnType(graph) ? !mayWaitFor(input, graph) : isReady(input) && !differsByInstance(input),
        ),
        providers: passedDefaults(graph).filter((provider) => !mayWaitFor(provider, graph)),
      },
    ]),
  );
}

function givenInputs(graph: ModuleGraph): Input[] {
  return graph.nodes.filter((node): node is Input => node.kind === "variable" && node.argument !== undefined);
}

function passedDefaults(graph: ModuleGraph): GraphNode[] {
  const names = [...(graph.caller?.call.providers?.keys() ?? [])].filter((key) => !key.includes("."));
  return names.flatMap((name) => graph.byLabel.get(LABELS.provider(name)) ?? []);
}

function hasOwnType(graph: ModuleGraph): boolean {
  return graph.caller?.call.options.has("type") === true;
}

function waitsForItsModule(node: GraphNode): boolean {
  if (node.kind === "moduleValue") return node.output === undefined;
  return node.kind === "resource" || node.kind === "provider";
}

function differsByInstance({ graph, variable }: Input): boolean {
  const references = graph.caller?.call.inputs.get(variable.name)?.references ?? [];
  return references.some(({ kind }) => kind === "each" || kind === "count");
}

/** Whether the input needs something that cannot be registered before the component of `target` is. */
function mayWaitFor(input: GraphNode, target: ModuleGraph): boolean {
  const needed = new Set<GraphNode>([input]);
  for (const node of needed) {
    for (const need of needsOf(node)) needed.add(need);
    if (!waitsForItsModule(node)) continue;
    const innermost = node.kind === "moduleValue" ? node.graph.children.get(node.call.name) : node.graph;
    for (let graph = innermost; graph; graph = graph.caller?.graph) {
      if (graph === target) return true;
      for (const provider of passedDefaults(graph)) needed.add(provider);
      if (hasOwnType(graph)) for (const other of givenInputs(graph)) needed.add(other);
    }
  }
  return false;
}
