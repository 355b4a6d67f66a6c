import { addressOf, type GraphNode, type ModuleGraph, needsOf, nodesUnder, withAllNeeds } from "../check/graph/node.ts";
import type { InstanceAddress } from "../config/instance-address.ts";
import { blockAddress, formatAddress, keylessSteps, typeInAddress } from "../config/instance-address.ts";
import type { PlanOptions } from "./files/model.ts";
import { isWithin } from "./files/targets.ts";

/** Which resources a run block's `plan_options` let it change. */
export class Targeting {
  readonly #options: PlanOptions;
  /** The blocks that are targets, or hold one. */
  readonly #named: ReadonlySet<GraphNode>;
  /** The addresses of the blocks that those need, all of whose instances count. */
  readonly #needed: ReadonlySet<string>;

  constructor(options: PlanOptions, root: ModuleGraph) {
    const isNamed = (node: GraphNode): boolean =>
      node.kind === "resource" &&
      options.targets.some(({ address }) => {
        const modules = node.graph.tree.path.map((name) => ({ name }));
        const own = { type: typeInAddress(node.resource), name: node.resource.name };
        return isWithin([...modules, own], { address: keylessSteps(address) });
      });
    this.#options = options;
    this.#named = new Set(options.targets.length > 0 ? nodesUnder(root).filter(isNamed) : []);
    this.#needed = new Set(Array.from(withAllNeeds([...this.#named].flatMap(needsOf)), addressOf));
  }

  get onlyRefreshes(): boolean {
    return this.#options.refreshOnly;
  }

  includesBlock(node: GraphNode): boolean {
    return this.#options.targets.length === 0 || this.#named.has(node) || this.#needed.has(addressOf(node));
  }

  includes(address: InstanceAddress): boolean {
    const { targets } = this.#options;
    if (targets.length === 0 || targets.some((target) => isWithin(address, target))) return true;
    return this.#needed.has(blockAddress(address));
  }

  mayChange(address: InstanceAddress): boolean {
    return !this.#options.refreshOnly && this.includes(address);
  }

  replaces(address: InstanceAddress): boolean {
    return this.#options.replace.some((target) => formatAddress(target.address) === formatAddress(address));
  }
}
