import type { FetchedBlockType, ManagedBlockType } from "../../../check/block-type.ts";
import type { Arguments } from "../../../config/model.ts";
import type { PluginChoice, Properties, Registered } from "../../../engine/monitor.ts";
import type { Diagnostic } from "../../../syntax/diagnostic.ts";
import type { Value } from "../../../values/value.ts";
import type { IgnoredPaths } from "../../core/module-instance.ts";
import type { Site } from "../../core/site.ts";
import type { Upstream } from "../../core/upstream.ts";
import type { Options } from "../registration/options.ts";
import type { PriorResource } from "../registration/prior-state.ts";
import type { EndedStep, Request } from "../registration/register.ts";
import type { ResourceSite } from "../registration/resource-site.ts";

/** Values under their HCL names. */
export type Attributes = ReadonlyMap<string, Value>;

/** A block's type, with the code that runs it. */
export type ResourceType = ManagedType | FetchedType;
export type ManagedType = ManagedBlockType & ManagedBehaviour;
export type FetchedType = FetchedBlockType & FetchedBehaviour;

interface Behaviour {
  /** Gives the inputs as the engine takes them. */
  toInputs(values: Attributes, source: Arguments, site: Site, diagnostics: Diagnostic[]): Properties;
}

/** How the resources of a type are put to the engine, and read back. */
export interface ManagedBehaviour extends Behaviour {
  /** The token that the arguments choose, for a type where they can choose another. */
  tokenOf?(values: Attributes): string | undefined;
  /** The outputs that are secret, for a type whose arguments decide that. */
  secretOutputsOf?(values: Attributes): readonly string[];
  /** The inputs without the values that never reach state, for a type whose schema says which those are. */
  storedPart?(inputs: Properties): Properties;
  /** Takes the place of `register`, for a type whose provider must be told more than the inputs. */
  register?(site: Site, request: Request, block: BlockDetails): Promise<EndedStep>;
  /** The replacement trigger, where that is more than what the block declares. `register` then has the last word. */
  trigger?(values: Attributes, declared: Value | undefined): Value;
  /** The attributes of a resource that the stack has. Given a request's inputs and trigger, it gives the arguments. */
  storedAttributes?(properties: Properties, trigger: Value | undefined): Attributes;
  /** Whether the request would replace that resource. Absent or undefined where only the engine can find out. */
  wouldReplace?(site: Site, request: Request, block: BlockDetails, prior: PriorResource): Promise<boolean | undefined>;
  /** Gives the resource's attributes from the engine's answer. */
  toAttributes(answer: Answer): Attributes | Promise<Attributes>;
}

export interface BlockDetails {
  readonly source: Arguments;
  readonly ignored: IgnoredPaths;
  /** The resource as the stack has it, if the run knows. */
  readonly prior?: PriorResource;
  /** Its triggers have fired. A refresh that runs the program stores the new ones first, and so hides that. */
  readonly mustReplace?: boolean;
  /** For a type that can tell, before the step ends, that the resource is to be created, updated or replaced. */
  readonly onChange?: () => void;
}

export interface Answer {
  readonly site: Site;
  readonly registered: Registered;
  readonly values: Attributes;
  readonly inputs: Properties;
  /** What `ignore_changes` names. */
  readonly ignored?: IgnoredPaths;
  readonly options?: Options;
}

/** How the blocks of a type are read. */
export interface FetchedBehaviour extends Behaviour {
  /** A resource that is yet to be created puts off the read only if the block names it, or uses a value it lacks. */
  readonly waitsAsInTerraform?: boolean;
  fetch(request: FetchRequest): Promise<Value>;
}

export interface FetchRequest {
  readonly site: ResourceSite;
  readonly source: Arguments;
  readonly name: string;
  readonly values: Attributes;
  readonly inputs: Properties;
  readonly options: Options;
  readonly plugin: PluginChoice;
  readonly upstream: Upstream;
  /** An argument or the provider is unknown. */
  readonly isUnknowable: boolean;
  /** An argument or the provider is unknown, or a dependency is pending, so an answer now could be wrong. */
  readonly tooEarly: boolean;
}
