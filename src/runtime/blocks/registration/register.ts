import type { Properties, Registered, Registration } from "../../../engine/monitor.ts";
import { error } from "../../../syntax/diagnostic.ts";
import type { Range } from "../../../syntax/source.ts";
import { isWhollyKnown } from "../../../values/inspect.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import type { Value } from "../../../values/value.ts";
import type { Run } from "../../core/run.ts";
import type { Site } from "../../core/site.ts";
import { reportAt } from "../../core/site.ts";
import { originsOf, type Upstream, unionOf, urnsBesideReferences, urnsOf } from "../../core/upstream.ts";
import { asPlanned } from "./as-planned.ts";
import type { Dependent } from "./early-deletes.ts";
import { EarlyDeletes } from "./early-deletes.ts";
import { PROVIDER_TYPE } from "./plugin.ts";
import { possibleUrns, RenamedParents } from "./possible-urns.ts";
import { PriorState } from "./prior-state.ts";
import { Registrations } from "./registrations.ts";

export interface Request extends Omit<Registration, "parent" | "dependencies" | "propertyDependencies">, Dependent {
  /** By default, the module. */
  readonly parent?: ResourceIdentity;
  /** What it depends on beyond the resources that its inputs came from. */
  readonly upstream: Upstream;
  readonly source?: Range;
}

/** A request whose place in state is settled. */
export interface PlacedRequest extends Request {
  readonly parent: ResourceIdentity;
}

/** The URNs that a resource may have in state, its own first. */
export function urnsInState(request: PlacedRequest): string[] {
  return possibleUrns({ ...request, parent: request.parent.urn });
}

/** A step that has ended. */
export interface EndedStep {
  readonly registered: Registered;
  readonly identity: ResourceIdentity;
  /** For a resource whose state is not in the stack: its attributes before the step, if that has changed it. */
  readonly changedFrom?: ReadonlyMap<string, Value>;
}

/**
 * Registers a resource and waits for its step. One that failed or was skipped, as `--continue-on-error` allows, fails
 * the run but is returned with unknown outputs, so that the engine can skip and report its dependents itself.
 */
export async function register(site: Site, request: Request): Promise<EndedStep> {
  const { instance, node, address } = site;
  const { run } = instance;
  const registrations = run.state(Registrations);
  const container = await instance.container;
  const upstream = registrations.withFinishers(unionOf([request.upstream, originsOf(request.inputs.values())]));
  refuseStrayUnknowns(site, request, upstream);
  const parent = (request.parent ?? container).urn;
  const registration = asPlanned(run, {
    address,
    ...request,
    parent,
    aliases:
      request.kind === "component" ? run.state(RenamedParents).aliasesOf({ ...request, parent }) : request.aliases,
    dependencies: urnsOf(upstream),
    propertyDependencies:
      request.kind === "remote"
        ? urnsBesideReferences(request.inputs)
        : run.state(EarlyDeletes).propertyDependencies(request),
    source: request.source ?? node.range,
  });
  registrations.claim(registration);
  if (request.kind === "component") await run.state(RenamedParents).add(registration);
  const answer = await run.monitor.registerResource(registration);
  const registered = answer.result === "success" ? answer : { ...answer, id: "", outputs: new Map(), unknown: true };
  if (answer.result !== "success") run.failed = true;

  const identity: ResourceIdentity = {
    urn: registered.urn,
    name: request.name,
    type: request.type,
    id: request.kind === "custom" ? registered.id : undefined,
  };
  if (answer.result === "success" && answer.unknown && run.pass === "deploy") registrations.skipped.add(identity);
  if (request.kind === "remote" && !run.settings.preview && areKnown(request.inputs) && !areKnown(registered.outputs))
    registrations.hasUnfinishedComponent = true;
  if (isPending(run, request, registered)) registrations.pending.add(identity);
  else if (isInStack(request)) registrations.noteOutputs(identity, registration, registered.outputs);
  return { registered, identity };
}

/** In an update the engine takes an unknown for an argument that is not set, unless it has skipped the cause. */
function refuseStrayUnknowns(site: Site, { kind, inputs }: Request, upstream: Upstream): void {
  const { run } = site.instance;
  if (run.pass !== "deploy" || run.settings.preview || kind === "component") return;
  const [name] = [...inputs].find(([, value]) => !isWhollyKnown(value)) ?? [];
  if (name === undefined || run.state(PriorState).changesNothing) return;
  if ([...upstream].some((resource) => run.state(Registrations).pending.has(resource))) return;
  const detail = `The value of ${name} is still unknown in the update, and would be taken as not set.`;
  const hint = "If it is an output of another stack, update that stack in full first.";
  reportAt(site, [error("Value is not known", detail, site.node.range, hint)]);
}

/** For a resource that is not pending. A provider or an import need not be, and a new stack has no state to read. */
function isInStack({ kind, type, importId }: Request): boolean {
  return kind === "custom" && importId === undefined && !type.startsWith(PROVIDER_TYPE);
}

function isPending(run: Run, request: Request, registered: Registered): boolean {
  if (registered.unknown) return true;
  if (!run.settings.preview) return request.kind === "remote" && !areKnown(registered.outputs);
  // A provider is configured in a preview too, though a new one has no ID yet.
  if (request.type.startsWith(PROVIDER_TYPE)) return !areKnown(request.inputs);
  return (request.kind === "custom" && registered.id === "") || !areKnown(registered.outputs);
}

function areKnown(properties: Properties): boolean {
  return [...properties.values()].every(isWhollyKnown);
}
