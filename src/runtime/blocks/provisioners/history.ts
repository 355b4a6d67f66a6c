import { nodesUnder } from "../../../check/graph/node.ts";
import type { Properties } from "../../../engine/monitor.ts";
import { remembered } from "../../../values/memoize.ts";
import type { Run } from "../../core/run.ts";
import { type PriorResources, PriorState } from "../registration/prior-state.ts";
import { followsTerraform, hasProvisioners } from "../registration/state-needs.ts";
import { type ProvisionerUrn, parseProvisionerUrn } from "./names.ts";

/** A provisioner that the stack holds. What is optional is absent where the engine does not tell. */
export interface StoredProvisioner extends ProvisionerUrn {
  readonly urn: string;
  /** The provider repeats the inputs here. */
  readonly outputs: Properties;
  /** Whether it was made for an earlier object than the one that the stack holds. */
  readonly predatesOwner?: boolean;
  /** It was deleted to be replaced, and that update ended first. */
  readonly isPendingReplacement?: boolean;
}

/** The provisioners that the stack held when the run began. They may have outlived their resource, after a refresh. */
export class History {
  /** The URNs of those that the program still has. */
  readonly claimed = new Set<string>();
  readonly #run: Run;
  readonly #isNeeded: boolean;
  #byOwner: Promise<ReadonlyMap<string, StoredProvisioner[]>> | undefined;

  constructor(run: Run) {
    this.#run = run;
    this.#isNeeded = run.pass === "deploy" && nodesUnder(run.program.root).some(hasProvisioners);
  }

  /** All that the stack held. A program without provisioners makes do with what the run reads anyway. */
  prior(): Promise<PriorResources> {
    const state = this.#run.state(PriorState);
    return this.#isNeeded ? state.resources() : state.atHand();
  }

  /** By the URN that their resource has, or had. */
  byOwner(): Promise<ReadonlyMap<string, StoredProvisioner[]>> {
    this.#byOwner ??= this.#read();
    return this.#byOwner;
  }

  /** Those of the resource that may have any of these URNs. */
  async of(ownerUrns: readonly string[]): Promise<StoredProvisioner[]> {
    const byOwner = await this.byOwner();
    return ownerUrns.flatMap((urn) => byOwner.get(urn) ?? []);
  }

  async #read(): Promise<ReadonlyMap<string, StoredProvisioner[]>> {
    const byOwner = new Map<string, StoredProvisioner[]>();
    const prior = await this.prior();
    const isListed = this.#isNeeded || (this.#run.pass === "deploy" && followsTerraform(this.#run.program));
    for (const [urn, listed] of isListed ? await this.#run.state(PriorState).listed() : prior) {
      const parsed = parseProvisionerUrn(urn);
      if (!parsed) continue;
      const { outputs, details } = prior.get(urn) ?? listed;
      // Only a provisioner whose object vanished is no longer under the stack.
      const isOrphan = !prior.has(urn);
      const lead = (prior.get(parsed.ownerUrn)?.details?.created ?? Number.NaN) - (details?.created ?? Number.NaN);
      remembered(byOwner, parsed.ownerUrn, () => []).push({
        ...parsed,
        urn,
        outputs,
        predatesOwner: isOrphan || (Number.isNaN(lead) ? undefined : lead > 0),
        isPendingReplacement: details?.isPendingReplacement,
      });
    }
    return byOwner;
  }
}
