// The graph as a person thinks of it: the blocks that matter, and what links them.
import type { ModuleTree } from "../../config/model.ts";
import { Requirements } from "../../packages/requirements.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { buildGraph } from "./build.ts";
import { findCycles } from "./cycles.ts";
import { type Edge, impliedEdges } from "./implied-edges.ts";
import { nodeFor } from "./labels.ts";
import { linkGraph } from "./link.ts";
import { type GraphNode, graphsUnder, type ModuleGraph, type NodeOf, needsOf } from "./node.ts";
import { ProviderLookup } from "./providers.ts";

export interface OutlineBlock {
  readonly kind: "resource" | "data" | "other";
  /** Within its module. */
  readonly label: string;
}

export interface OutlineModule {
  readonly kind: "module";
  readonly label: string;
  readonly members: OutlineItem[];
}

export type OutlineItem = OutlineBlock | OutlineModule;

export interface Outline {
  readonly members: readonly OutlineItem[];
  /** The first of each pair depends on the second. None follows from the others. */
  readonly edges: readonly (readonly [OutlineItem, OutlineItem])[];
}

/**
 * What depends on what in a program, found without any schema.
 * Cycles are reported. Unless `showsAll`, only resources, data sources and modules are kept.
 */
export function outlineOf(tree: ModuleTree, showsAll: boolean, diagnostics: Diagnostic[]): Outline {
  const root = linkedGraph(tree);
  for (const cycle of findCycles(root)) diagnostics.push(cycle);
  const outliner = new Outliner(showsAll);
  const members = outliner.membersOf(root);
  const links = graphsUnder(root).flatMap(({ nodes }) => nodes.flatMap((node) => outliner.linksOf(node)));
  return { members, edges: withoutImplied(links, members).map(({ from, to }) => [from, to]) };
}

interface Link {
  readonly from: OutlineItem;
  readonly to: OutlineItem;
  /** It leads to all that is in a module, and not just to an output that comes from no block. */
  readonly isWhole: boolean;
}

/** Leaves out each link that a longer path implies. What is in a module has the module's links too. */
function withoutImplied(links: readonly Link[], members: readonly OutlineItem[]): Link[] {
  // An item stands for its start. A module has two more vertices: for a part of it, and for all of it.
  const ends = new Map<OutlineItem, { readonly part: object; readonly whole: object }>();
  const given: Edge<object>[] = [];
  const addModule = (item: OutlineItem): void => {
    if (item.kind !== "module") return;
    const [part, whole] = [{}, {}];
    ends.set(item, { part, whole });
    given.push([whole, part], [part, item]);
    for (const member of item.members) {
      addModule(member);
      given.push([member, item], [whole, ends.get(member)?.whole ?? member]);
    }
  };
  members.forEach(addModule);
  const edges = links.map(
    ({ from, to, isWhole }): Edge<object> => [from, ends.get(to)?.[isWhole ? "whole" : "part"] ?? to],
  );
  const implied = impliedEdges(edges.concat(given));
  return links.filter((_, position) => !implied.has(edges[position] as Edge<object>));
}

function linkedGraph(tree: ModuleTree): ModuleGraph {
  const root = buildGraph(tree);
  const requirements = new Requirements(tree, [], []);
  const providers = new ProviderLookup({
    providerName: (module, type) => requirements.providerName(module, type),
    packageKey: (module, localName) => requirements.of(module, localName),
    isComponent: () => false,
  });
  linkGraph(root, providers);
  return root;
}

class Outliner {
  readonly #showsAll: boolean;
  /** A module is the item of the node that starts it. */
  readonly #items = new Map<GraphNode, OutlineItem>();
  readonly #modules = new Map<ModuleGraph | undefined, OutlineModule>();

  constructor(showsAll: boolean) {
    this.#showsAll = showsAll;
  }

  membersOf(graph: ModuleGraph): OutlineItem[] {
    return graph.nodes.flatMap((node) => {
      const item = node.kind === "expansion" ? this.#module(node) : this.#block(node);
      if (item) this.#items.set(node, item);
      return item ?? [];
    });
  }

  linksOf(node: GraphNode): Link[] {
    const item = this.#items.get(node);
    if (!item) return [];
    const needs = node.kind === "expansion" ? [...needsOf(node), ...this.#looseInputs(node)] : needsOf(node);
    const around = new Set<OutlineItem | undefined>([item]);
    for (let graph: ModuleGraph | undefined = node.graph; graph; graph = graph.caller?.graph) {
      around.add(this.#modules.get(graph));
    }
    const inside = node.kind === "expansion" ? innerOf(node) : undefined;
    return [...this.#nearest(needs, inside)]
      .filter(([to]) => !around.has(to))
      .map(([to, isWhole]) => ({ from: item, to, isWhole }));
  }

  #module(node: NodeOf<"expansion">): OutlineModule {
    const inner = innerOf(node);
    const members = inner ? this.membersOf(inner) : [];
    const module: OutlineModule = { kind: "module", label: `module.${node.call.name}`, members };
    if (inner) this.#modules.set(inner, module);
    return module;
  }

  #block(node: GraphNode): OutlineBlock | undefined {
    if (node.kind === "resource")
      return { kind: node.resource.mode === "resource" ? "resource" : "data", label: node.label };
    if (!this.#showsAll || node.kind === "moduleValue" || node.kind === "passedProvider") return undefined;
    return { kind: "other", label: node.label.replace(/ \(.*\)$/, "") };
  }

  /** The arguments of a module with nothing in it to draw them from. */
  #looseInputs(node: NodeOf<"expansion">): GraphNode[] {
    if (this.#modules.get(innerOf(node))?.members.length !== 0) return [];
    const references = [...node.call.inputs.values()].flatMap((input) => input.references);
    return references.flatMap((reference) => nodeFor(node.graph, reference) ?? []);
  }

  /** The first item on each path from the nodes, and whether all of it is needed. */
  #nearest(starts: readonly GraphNode[], excluded: ModuleGraph | undefined): Map<OutlineItem, boolean> {
    const found = new Map<OutlineItem, boolean>();
    const visited = new Set(starts);
    for (const node of visited) {
      const item = this.#items.get(node) ?? (node.kind === "moduleValue" ? this.#asWhole(node) : undefined);
      const isWhole = node.kind === "moduleValue" && node.output === undefined;
      if (item && !(excluded && isWithin(node.graph, excluded))) found.set(item, isWhole || found.get(item) === true);
      const passesThrough =
        node.kind === "moduleValue" && node.output !== undefined && item?.kind === "module" && item.members.length > 0;
      if (item && !passesThrough) continue;
      // A module's start is drawn once, from the module, and not from each thing in it or after it.
      for (const need of needsOf(node)) if (need.kind !== "expansion") visited.add(need);
    }
    return found;
  }

  /** A reference to all of a module, or to an output that leads to nothing in it, is drawn to the module itself. */
  #asWhole(node: NodeOf<"moduleValue">): OutlineItem | undefined {
    const inner = innerOf(node);
    if (!inner) return undefined;
    if (node.output === undefined) return this.#modules.get(inner);
    const visited = new Set(node.gathers);
    for (const each of visited) {
      if (this.#items.has(each)) return undefined;
      for (const need of needsOf(each)) if (isWithin(need.graph, inner)) visited.add(need);
    }
    return this.#modules.get(inner);
  }
}

function innerOf({ graph, call }: NodeOf<"expansion" | "moduleValue">): ModuleGraph | undefined {
  return graph.children.get(call.name);
}

function isWithin(graph: ModuleGraph | undefined, outer: ModuleGraph): boolean {
  return graph !== undefined && (graph === outer || isWithin(graph.caller?.graph, outer));
}
