// Terraform reads a data source while it plans, so before any change, unless what it depends on is to change. An update
// here does both in one walk, so each resource waits for the data sources that must not see what it does.

import type { CheckedProgram } from "../../../check/checked-program.ts";
import type { GraphNode, ModuleGraph } from "../../../check/graph/node.ts";
import { expansionOf, needsOf, nodesUnder } from "../../../check/graph/node.ts";
import { remembered } from "../../../values/memoize.ts";
import type { ModuleInstance } from "../../core/module-instance.ts";
import { instancesOf } from "../../core/module-instance.ts";

/** A data source, in all the instances of its module. */
interface Reader {
  /** The resources that must be registered before it can be read. */
  readonly resources: readonly GraphNode[];
  /** Resolves when it is read, or is known to come after a change. */
  readonly settled: Promise<unknown>;
  readonly giveWay: () => void;
}

export class EarlyReads {
  /** By each resource that some data source needs. */
  readonly #needing = new Map<GraphNode, Reader[]>();
  #independent: Promise<unknown> | undefined;
  #all: Promise<unknown> | undefined;

  /** Call it once the root module is started. */
  watch(root: ModuleInstance): void {
    const { program, pass, settings } = root.run;
    if (pass !== "deploy" || settings.preview) return;
    const readers = nodesUnder(program.root)
      .filter(isPlannedRead)
      .map((node) => readerOf(root, node));
    if (readers.length === 0) return;
    for (const reader of readers)
      for (const resource of reader.resources) remembered(this.#needing, resource, () => []).push(reader);
    this.#all = Promise.all(readers.map(({ settled }) => settled));
    this.#independent = Promise.all(readers.flatMap(({ resources, settled }) => (resources.length > 0 ? [] : settled)));
  }

  isNeeded(resource: GraphNode): boolean {
    return this.#needing.has(resource);
  }

  /** Resolves when the resource may change. One that a data source needs waits only for those that need none. */
  turnOf(resource: GraphNode): Promise<unknown> | undefined {
    return this.isNeeded(resource) ? this.#independent : this.#all;
  }

  /** The resource changes, or may do so unseen, so nothing is to wait for the data sources behind it. */
  giveWayTo(resource: GraphNode): void {
    for (const reader of this.#needing.get(resource) ?? []) reader.giveWay();
  }
}

/** Terraform reads the data source of a `check` block last. */
function isPlannedRead(node: GraphNode): boolean {
  return node.kind === "resource" && node.resource.mode === "data" && node.resource.check === undefined;
}

function readerOf(root: ModuleInstance, node: GraphNode): Reader {
  let giveWay = (): void => {};
  const givenWay = new Promise<void>((resolve) => {
    giveWay = resolve;
  });
  const read = instancesOf(root, node.graph).then(({ instances }) =>
    Promise.all(instances.map(({ outcomes }) => outcomes[node.slot])),
  );
  const resources = [...awaitedBy(root.run.program, node)].filter(isManaged);
  return { resources, settled: Promise.race([read, givenWay]), giveWay };
}

/** All that a node waits for, also through the components of the modules around it and around what it needs. */
function awaitedBy({ shownInputs }: CheckedProgram, start: GraphNode): Set<GraphNode> {
  const found = new Set([start]);
  const graphs = new Set<ModuleGraph>();
  for (const node of found) {
    for (const need of needsOf(node)) found.add(need);
    for (let graph: ModuleGraph | undefined = node.graph; graph && !graphs.has(graph); graph = graph.caller?.graph) {
      graphs.add(graph);
      const { variables = [], providers = [] } = shownInputs.get(graph) ?? {};
      for (const need of [...variables, ...providers, expansionOf(graph) ?? []].flat()) found.add(need);
    }
  }
  return found;
}

function isManaged(node: GraphNode): boolean {
  return node.kind === "resource" && node.resource.mode === "resource";
}
