// Finds, in a preview, what looks like a rename without a `moved` block. Terraform deletes the old object while it
// creates the new one. The engine deletes it last, by when the two may be one real thing.

import { formatAddress } from "../../../config/instance-address.ts";
import { identityOf } from "../../../engine/decode.ts";
import type { Diagnostic } from "../../../syntax/diagnostic.ts";
import { warning } from "../../../syntax/diagnostic.ts";
import { groupedBy, memoize, remembered } from "../../../values/memoize.ts";
import { KEY_PATTERN } from "../../core/logical-names.ts";
import type { Run } from "../../core/run.ts";
import { parseUrn } from "../../core/urn.ts";
import { factsOf, holdsAll } from "../registration/facts.ts";
import type { PriorResource } from "../registration/prior-state.ts";
import { PriorState } from "../registration/prior-state.ts";
import type { EndedStep } from "../registration/register.ts";
import { Registrations } from "../registration/registrations.ts";
import { stackObjects } from "../registration/stack-objects.ts";
import type { Proposal } from "../resource-types/proposal.ts";
import { attributesOfPrior, isReal, wantedAttributes } from "../resource-types/proposal.ts";
import type { ManagedType } from "../resource-types/resource-type.ts";
import { DELETED_LAST, deleteFirst } from "./messages.ts";

export class Renames {
  readonly #run: Run;
  /** The instances that are to be created or replaced. */
  readonly #made: Proposal[] = [];

  constructor(run: Run) {
    this.#run = run;
  }

  add(proposal: Proposal, { identity, registered }: EndedStep): void {
    if (!this.#run.settings.preview || this.#run.state(PriorState).isEmpty) return;
    if (isReal(proposal) && identity.id === "" && !registered.unknown) this.#made.push(proposal);
  }

  /** Call it when all is registered. */
  async warnings(): Promise<Diagnostic[]> {
    if (this.#made.length === 0) return [];
    const run = this.#run;
    const objects = await stackObjects(run);
    const { claimed } = run.state(Registrations);
    const dropped = groupedBy(
      [...(await run.state(PriorState).atHand()).values()].filter(({ urn }) => !claimed.has(urn)),
      ({ urn }) => identityOf(urn).type,
    );
    const twins = memoize((type: ManagedType) => new Twins(type, dropped.get(type.token) ?? []));
    const found: Rename[] = [];
    const note = (proposal: Proposal, twin: PriorResource | undefined): boolean => {
      const from = twin && !proposal.block.prior ? addressOfName(objects.keyedUrnOf(twin), proposal) : undefined;
      if (twin) found.push({ proposal, twin, from });
      return twin !== undefined;
    };
    const unmatched = this.#made.filter((proposal) => !note(proposal, twins(proposal.type).takeSame(proposal)));
    for (const proposal of unmatched) note(proposal, await twins(proposal.type).takeAlike(proposal));
    return Array.from(groupedBy(found, ({ proposal }) => proposal.site.node).values(), (renames) =>
      renameWarning(renames),
    );
  }
}

/** The dropped objects of one type. */
class Twins {
  readonly #holders = new Map<string, Set<PriorResource>>();
  readonly #facts = new Map<PriorResource, ReadonlySet<string>>();

  constructor(type: ManagedType, resources: readonly PriorResource[]) {
    for (const resource of resources) {
      const facts = factsOf(attributesOfPrior(type, resource));
      this.#facts.set(resource, facts);
      for (const fact of facts) remembered(this.#holders, fact, () => new Set()).add(resource);
    }
  }

  /** An object that has all the arguments of the proposal. Each is given once. */
  takeSame(proposal: Proposal): PriorResource | undefined {
    if (this.#facts.size === 0) return undefined;
    const wanted = factsOf(wantedAttributes(proposal));
    const [rarest = this.#facts.keys()] = this.#holdersOf(wanted);
    for (const resource of rarest) {
      const facts = this.#facts.get(resource);
      if (facts && holdsAll(facts, wanted) && this.#facts.delete(resource)) return resource;
    }
    return undefined;
  }

  /** An object that could be updated to the proposal, or where its provider cannot be asked, one that has its name. */
  async takeAlike(proposal: Proposal): Promise<PriorResource | undefined> {
    if (this.#facts.size === 0) return undefined;
    const { site, type, request, block } = proposal;
    const wanted = wantedAttributes(proposal);
    const telling = type.wouldReplace ? wanted : [...wanted].filter(([name]) => name === "name");
    const holders = this.#holdersOf(factsOf(telling)).find(({ size }) => size > 0) ?? [];
    const resource = [...holders].find((each) => this.#facts.has(each));
    if (!resource || (await type.wouldReplace?.(site, request, block, resource))) return undefined;
    this.#facts.delete(resource);
    return resource;
  }

  /** For each fact the objects that have it, the fewest first. */
  #holdersOf(facts: ReadonlySet<string>): Set<PriorResource>[] {
    return Array.from(facts, (fact) => this.#holders.get(fact) ?? new Set<PriorResource>()).sort(
      (a, b) => a.size - b.size,
    );
  }
}

interface Rename {
  readonly proposal: Proposal;
  readonly twin: PriorResource;
  /** The twin's address, unless the instance has an object already, which a `moved` block cannot displace. */
  readonly from: string | undefined;
}

/** A logical name has the modules and the keys of an address, but no types. */
function addressOfName(urn: string, { site }: Proposal): string {
  const name = parseUrn(urn).name.slice(site.instance.run.program.namePrefix.length);
  const steps = name.match(new RegExp(`[^.[]+(?:${KEY_PATTERN})?`, "g")) ?? [];
  return steps.map((step, at) => `${at === steps.length - 1 ? site.step.type : "module"}.${step}`).join(".");
}

function renameWarning(renames: readonly Rename[]): Diagnostic {
  const [{ proposal, twin }] = renames as [Rename];
  const detail =
    `${formatAddress(proposal.site.address)} looks like ${parseUrn(twin.urn).name}, which the program drops. ` +
    `The engine creates first and deletes last. ${DELETED_LAST}`;
  const blocks = renames.flatMap(({ from, proposal: { site } }) =>
    from === undefined ? [] : `moved {\n  from = ${from}\n  to   = ${formatAddress(site.address)}\n}`,
  );
  const hint =
    blocks.length > 0 ? `If it is renamed, add this to the root module:\n${blocks.join("\n")}` : deleteFirst(twin);
  return warning("Resource seems to be renamed", detail, proposal.site.node.range, hint);
}
