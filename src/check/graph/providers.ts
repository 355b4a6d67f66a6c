import type { Module, ProviderChoice } from "../../config/model.ts";
import { LABELS } from "./labels.ts";
import type { GraphNode, ModuleGraph, NodeOf } from "./node.ts";

/** What finding a block's provider takes from the packages. */
export interface ProviderFacts {
  /** The local name of the provider that a resource type belongs to. */
  providerName(module: Module, type: string): string;
  /** Equal for two local names, of any modules, that stand for one package. */
  packageKey(module: Module, localName: string): unknown;
  isComponent(node: NodeOf<"resource">): boolean;
}

/** Finds the node that configures a provider. Where there is none, the engine's default provider serves. */
export class ProviderLookup {
  readonly #facts: ProviderFacts;
  readonly #defaults = new Map<ModuleGraph, ReadonlyMap<unknown, GraphNode>>();

  constructor(facts: ProviderFacts) {
    this.#facts = facts;
  }

  /** The configurations without an alias that a module has or inherits, by package. */
  defaultsOf(graph: ModuleGraph): ReadonlyMap<unknown, GraphNode> {
    const known = this.#defaults.get(graph);
    if (known) return known;
    const { module } = graph.tree;
    const defaults = new Map(graph.caller && this.defaultsOf(graph.caller.graph));
    for (const key of [...module.providers.keys(), ...(graph.caller?.call.providers?.keys() ?? [])]) {
      const node = graph.byLabel.get(LABELS.provider(key));
      if (node && !key.includes(".")) defaults.set(this.#facts.packageKey(module, key), node);
    }
    this.#defaults.set(graph, defaults);
    return defaults;
  }

  defaultFor(graph: ModuleGraph, localName: string): GraphNode | undefined {
    return this.defaultsOf(graph).get(this.#facts.packageKey(graph.tree.module, localName));
  }

  /** The node of the provider that a choice names. Undefined for an expression, which is evaluated instead. */
  chosenBy(graph: ModuleGraph, choice: ProviderChoice): GraphNode | undefined {
    if (choice.kind === "expression") return undefined;
    if (choice.alias === undefined) return this.defaultFor(graph, choice.name);
    return graph.byLabel.get(LABELS.provider(`${choice.name}.${choice.alias}`));
  }

  /** What a resource uses when it has no `provider` argument. */
  impliedBy({ graph, resource }: NodeOf<"resource">): GraphNode | undefined {
    if (resource.type.startsWith("pulumi_providers_")) return undefined;
    return this.defaultFor(graph, this.#facts.providerName(graph.tree.module, resource.type));
  }

  /**
   * Every provider that a resource needs: its own, its `providers`, and for a remote component every default
   * configuration.
   */
  allFor(node: NodeOf<"resource">): GraphNode[] {
    const { graph, resource } = node;
    const own = resource.provider ? this.chosenBy(graph, resource.provider) : this.impliedBy(node);
    const listed = resource.providers.map((choice) => this.chosenBy(graph, choice));
    const defaults = this.#facts.isComponent(node) ? this.defaultsOf(graph).values() : [];
    return [own, ...listed, ...defaults].filter((provider) => provider !== undefined);
  }
}
