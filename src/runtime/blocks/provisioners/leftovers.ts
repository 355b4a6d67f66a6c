import { objectValue, stringValue } from "../../../values/build.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import type { Value } from "../../../values/value.ts";
import type { Run } from "../../core/run.ts";
import { PriorState } from "../registration/prior-state.ts";
import type { EndedStep, PlacedRequest } from "../registration/register.ts";
import { urnsInState } from "../registration/register.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import { isBlank, registerChild, storedInput } from "./child.ts";
import { REMOTE_COMMAND } from "./command.ts";
import { Creations } from "./creations.ts";
import { ignoredRemovals, removalsWithProvisioners, runsUnlikeTerraform, willRun } from "./dropped-blocks.ts";
import { History, type StoredProvisioner } from "./history.ts";
import { isDamaged } from "./incomplete-import.ts";

/** The provider requires a connection, and never dials it without a command. */
const NO_CONNECTION = objectValue([["host", stringValue("")]]);

interface Resource {
  readonly site: ResourceSite;
  readonly request: PlacedRequest;
  readonly step: EndedStep;
}

/** The destroy provisioners that the stack holds and the program no longer has. */
export class Leftovers {
  readonly #run: Run;
  readonly #resources: Resource[] = [];

  constructor(run: Run) {
    this.#run = run;
  }

  noteResource(site: ResourceSite, request: PlacedRequest, step: EndedStep): void {
    this.#resources.push({ site, request, step });
  }

  /** Keeps them from running where their resource stays, and warns of the rest. Call it when all is registered. */
  async settle(container: ResourceIdentity): Promise<void> {
    if (this.#run.pass !== "deploy" || this.#run.state(PriorState).changesNothing) return;
    const history = this.#run.state(History);
    const leftovers = [...(await history.byOwner()).values()]
      .flat()
      .filter(({ isDestroy, urn }) => isDestroy && !history.claimed.has(urn));
    const removals = removalsWithProvisioners(this.#run);
    if (leftovers.length === 0 && removals.size === 0) return;

    const resources = new Map<string, Resource>();
    for (const resource of this.#resources) {
      for (const urn of urnsInState(resource.request)) resources.set(urn, resource);
    }
    const prior = await history.prior();
    const dropped = [...prior.keys()].filter((urn) => !resources.has(urn));
    this.#run.report(ignoredRemovals(this.#run, container, removals, dropped));
    const settling = leftovers.map(async (stored) => {
      const resource = resources.get(stored.ownerUrn);
      const isOwnerStored = prior.has(stored.ownerUrn);
      if (resource) await this.#disarm(stored, resource, isOwnerStored);
      else if (runsUnlikeTerraform(this.#run, container, stored, isOwnerStored)) this.#run.report([willRun(stored)]);
    });
    await Promise.all(settling);
  }

  /** An update takes the command out. What is left stays, so that the next update has nothing to change. */
  async #disarm(stored: StoredProvisioner, { site, request, step }: Resource, isOwnerStored: boolean): Promise<void> {
    const isNew = this.#run.state(Creations).includes(step);
    const goesWithOldObject = isNew && isOwnerStored && request.deleteBeforeReplace !== false;
    if (goesWithOldObject && this.#run.settings.preview && !isBlank(stored, "delete")) {
      this.#run.report([willRun(stored)]);
    }
    const inputs = new Map<string, Value>(stored.type === REMOTE_COMMAND ? [["connection", NO_CONNECTION]] : []);
    // Without its triggers it would be replaced, and so run.
    const triggers = storedInput(stored, "triggers");
    if (triggers) inputs.set("triggers", triggers);
    const child = { owner: { site, identity: step.identity }, suffix: stored.suffix, previous: undefined };
    const choices = isDamaged(stored) ? { ignoreChanges: ["*"], retainOnDelete: true } : {};
    await registerChild(child, stored, { ...choices, type: stored.type, inputs, protect: false });
  }
}
