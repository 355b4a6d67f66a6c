import type { Arguments } from "../../config/model.ts";
import type { PluginChoice, Properties, Registered, Registration } from "../../engine/monitor.ts";
import type { Package } from "../../schema/package.ts";
import type { ObjectShape, ResourceShape } from "../../schema/shape.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import type { Value } from "../../values/value.ts";
import type { Lifecycle } from "../options/lifecycle.ts";
import type { OptionHolder } from "../options/names.ts";
import type { Options, PathTranslator } from "../options/options.ts";
import type { ResourceSite, Site } from "../site.ts";
import type { Upstream } from "../upstream.ts";

/** Values under their HCL names. */
export type Attributes = ReadonlyMap<string, Value>;

/** What a block's type means: a provider's resource or data source, or a built-in. */
export type ResourceType = ManagedType | FetchedType;

interface Described {
  readonly holder: OptionHolder;
  /** Absent for a built-in. */
  readonly package?: Package;
  readonly inputs: ObjectShape;
  /** All that a reference may read. */
  readonly outputs: ObjectShape;
  /** Its value is not an object of `outputs`, so references to it cannot be checked. */
  readonly isOpen?: boolean;
  /** The arguments that it evaluates itself, later. */
  readonly deferred?: readonly string[];
  /** Gives the inputs as the engine takes them. */
  lower(values: Attributes, source: Arguments, site: Site, diagnostics: Diagnostic[]): Properties;
}

/** A type whose resources the engine creates, updates and deletes. */
export interface ManagedType extends Described {
  readonly role: "managed";
  readonly token: string;
  /** For a type whose arguments choose another token. */
  tokenOf?(values: Attributes): string | undefined;
  /** For a type whose arguments decide which outputs are secret. */
  secretOutputsOf?(values: Attributes): readonly string[];
  readonly kind: Registration["kind"];
  readonly shape?: ResourceShape;
  readonly path: PathTranslator;
  /** The replacement trigger, where that is more than what the block declares. */
  trigger?(request: TriggerRequest): Value | undefined;
  raise(answer: Answer): Attributes | Promise<Attributes>;
}

export interface TriggerRequest {
  readonly values: Attributes;
  readonly ignored: Lifecycle["ignored"];
  /** The trigger that the options and the lifecycle make. */
  readonly declared: Value | undefined;
  /** The trigger in state: null where there is none, and undefined when the engine does not tell. */
  stored(): Value | undefined;
}

export interface Answer {
  readonly site: Site;
  readonly registered: Registered;
  readonly values: Attributes;
  readonly inputs: Properties;
  /** What `ignore_changes` names. */
  readonly ignored?: Lifecycle["ignored"];
  readonly trigger?: Value;
  readonly options?: Options;
}

/** A type that is only read. */
export interface FetchedType extends Described {
  readonly role: "fetched";
  fetch(request: FetchRequest): Promise<Value>;
}

export interface FetchRequest {
  readonly site: ResourceSite;
  readonly name: string;
  readonly values: Attributes;
  readonly inputs: Properties;
  readonly options: Options;
  readonly plugin: PluginChoice;
  readonly upstream: Upstream;
  /** An argument or the provider is unknown. */
  readonly isUnknowable: boolean;
  /** That, or a dependency is pending, so the answer could be wrong. */
  readonly tooEarly: boolean;
}
