import type { Registered, Registration } from "../../../engine/monitor.ts";
import type { Range } from "../../../syntax/source.ts";
import { isWhollyKnown } from "../../../values/inspect.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import type { Run } from "../../core/run.ts";
import type { Site } from "../../core/site.ts";
import {
  originsOf,
  type Upstream,
  unionOf,
  urnsBesideReferences,
  urnsByProperty,
  urnsOf,
} from "../../core/upstream.ts";
import { possibleUrns, Registrations } from "./registrations.ts";

export interface Request extends Omit<Registration, "parent" | "dependencies" | "propertyDependencies"> {
  /** By default, the module. */
  readonly parent?: ResourceIdentity;
  /** What it depends on beyond the resources that its inputs came from. */
  readonly upstream: Upstream;
  readonly source?: Range;
}

/** A step that has ended. */
export interface EndedStep {
  readonly registered: Registered;
  readonly identity: ResourceIdentity;
}

/**
 * Registers a resource and waits for its step. One that failed or was skipped, as `--continue-on-error` allows, fails
 * the run but is returned with unknown outputs, so that the engine can skip and report its dependents itself.
 */
export async function register({ instance, node, address }: Site, request: Request): Promise<EndedStep> {
  const { run } = instance;
  const registrations = run.state(Registrations);
  const container = await instance.container;
  const registration: Registration = {
    address,
    ...request,
    parent: (request.parent ?? container).urn,
    dependencies: urnsOf(registrations.withFinishers(unionOf([request.upstream, originsOf(request.inputs.values())]))),
    propertyDependencies:
      request.kind === "remote" ? urnsBesideReferences(request.inputs) : urnsByProperty(request.inputs),
    source: request.source ?? node.range,
  };
  registrations.onClaim?.(possibleUrns(registration));
  const answer = await run.monitor.registerResource(registration);
  const registered = answer.result === "success" ? answer : { ...answer, id: "", outputs: new Map(), unknown: true };
  if (answer.result !== "success") run.failed = true;

  const identity: ResourceIdentity = {
    urn: registered.urn,
    name: request.name,
    type: request.type,
    id: request.kind === "custom" ? registered.id : undefined,
  };
  if (isPending(run, request, registered)) registrations.pending.add(identity);
  else if (isInStack(request)) registrations.noteOutputs(identity, registration, registered.outputs);
  return { registered, identity };
}

/** For a resource that is not pending. A provider or an import need not be, and a new stack has no state to read. */
function isInStack({ kind, type, importId }: Request): boolean {
  return kind === "custom" && importId === undefined && !type.startsWith("pulumi:providers:");
}

function isPending(run: Run, request: Request, registered: Registered): boolean {
  if (registered.unknown) return true;
  if (!run.settings.preview) return false;
  // A provider is configured in a preview too, though a new one has no ID yet.
  if (request.type.startsWith("pulumi:providers:")) return ![...request.inputs.values()].every(isWhollyKnown);
  return (request.kind === "custom" && registered.id === "") || ![...registered.outputs.values()].every(isWhollyKnown);
}
