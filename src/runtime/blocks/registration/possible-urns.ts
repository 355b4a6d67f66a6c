// The URNs under which the engine looks for a resource, so that a run finds in the stack what the engine will.

import { identityOf } from "../../../engine/decode.ts";
import type { Alias, Registration } from "../../../engine/monitor.ts";
import type { Run } from "../../core/run.ts";
import { parseUrn, STACK_TYPE, urnUnder } from "../../core/urn.ts";
import { firstAt, PriorState } from "./prior-state.ts";

type Placement = Pick<Registration, "type" | "name" | "parent" | "aliases">;

/** The URNs that a registration may have in state, its own first. */
export function possibleUrns({ type, name, parent = "", aliases = [] }: Placement): string[] {
  return [{}, ...aliases].map((alias: Alias) => {
    if (typeof alias === "string") return alias;
    const urn = urnUnder(alias.parentUrn ?? parent, [alias.type ?? type], alias.name ?? name);
    return alias.noParent
      ? urnUnder(`${parseUrn(urn).root}::${STACK_TYPE}::`, [alias.type ?? type], alias.name ?? name)
      : urn;
  });
}

/** The components that the stack has under another URN. The engine looks for their children under that too. */
export class RenamedParents {
  readonly #run: Run;
  readonly #formerUrns = new Map<string, string>();

  constructor(run: Run) {
    this.#run = run;
  }

  async add(component: Placement): Promise<void> {
    const [urn = "", ...former] = possibleUrns(component);
    const prior = former.length > 0 && firstAt(await this.#run.state(PriorState).atHand(), [urn, ...former]);
    if (prior && prior.urn !== urn) this.#formerUrns.set(urn, prior.urn);
  }

  /** The aliases, and those that come from the parent. A name that starts with the parent's is taken to follow it. */
  aliasesOf(placement: Placement): readonly Alias[] | undefined {
    const { parent = "", aliases = [] } = placement;
    const former = this.#formerUrns.get(parent);
    if (former === undefined) return placement.aliases;
    const [prefix, formerPrefix] = [parseUrn(parent).name, parseUrn(former).name];
    const inherited = possibleUrns(placement)
      .map(identityOf)
      .map(({ type, name }) =>
        urnUnder(former, [type], name.startsWith(prefix) ? formerPrefix + name.slice(prefix.length) : name),
      );
    return [...aliases, ...inherited];
  }
}
