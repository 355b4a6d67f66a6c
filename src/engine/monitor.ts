import type { PackageDescriptor } from "../schema/descriptor.ts";
import type { Range } from "../syntax/source.ts";
import type { Value } from "../values/value.ts";

/**
 * Values under their Pulumi names. Going out, a sensitive or ephemeral value is a secret, and an object that is a
 * `resourceReference` is one on the wire. Coming in, arrays are tuples, maps are objects and secrets are sensitive.
 */
export type Properties = ReadonlyMap<string, Value>;

/** The engine's side of a run. A call that the engine refuses rejects with an `EngineError`. */
export interface Monitor {
  /** Takes the engine's own ids (`replaceWith`), and `invokeDependsOn` and `invokeParent`. */
  supports(feature: string): Promise<boolean>;
  /** Gives the reference that requests for this package carry. */
  registerPackage(descriptor: PackageDescriptor): Promise<string>;
  /** Resolves when the step has ended. */
  registerResource(registration: Registration): Promise<Registered>;
  /** Resolves when the registrations so far have all been sent. Absent where none ever waits. */
  caughtUp?(): Promise<void>;
  registerOutputs(urn: string, outputs: Properties): Promise<void>;
  readResource(request: ReadRequest): Promise<Registered>;
  resourceExists(request: ReadRequest): Promise<boolean | "unknown">;
  /** Comes before any registration that names it. The host then keeps the run open until the deletes have ended. */
  registerHook(hook: Hook): Promise<void>;
  /** Lets a plugin call the host directly, until the run ends. An answer of undefined is sent as nothing. */
  addCallback(answer: (request: Properties) => Properties | undefined): Promise<CallbackAddress>;
  invoke(request: InvokeRequest): Promise<InvokeResult>;
  call(request: CallRequest): Promise<CallResult>;
  /** Rejects unless the CLI's version is in the range. */
  requireVersion(range: string): Promise<void>;
  log(severity: "info" | "warning" | "error", message: string, urn?: string): Promise<void>;
}

/** Where Pulumi's Callbacks service takes a call. */
export interface CallbackAddress {
  readonly target: string;
  readonly token: string;
}

export class EngineError extends Error {
  /** The engine has gone or is shutting down, and has already told the user why. */
  readonly aborted: boolean;

  constructor(message: string, aborted: boolean) {
    super(message);
    this.aborted = aborted;
  }
}

/** Which plugin serves a request. */
export interface PluginChoice {
  /** `<urn>::<id>` of an explicit provider. */
  readonly provider?: string;
  readonly packageRef?: string;
  readonly version?: string;
  readonly pluginDownloadUrl?: string;
}

/** The module calls and then the block that a request is made for, each with its key. The engine is not told. */
export type BlockAddress = readonly { readonly type?: string; readonly name: string; readonly key?: number | string }[];

export interface Registration extends PluginChoice, ResourceOptions {
  readonly address?: BlockAddress;
  readonly type: string;
  readonly name: string;
  /** A remote component is built by its provider, a local one by the program. */
  readonly kind: "custom" | "component" | "remote";
  readonly parent?: string;
  readonly inputs: Properties;
  readonly dependencies?: readonly string[];
  /** An input that is missing here depends on nothing. */
  readonly propertyDependencies?: ReadonlyMap<string, readonly string[]>;
  /**
   * Is given the resource and its descendants as the stack has them, before the registration resolves. The engine does
   * that only for a resource that exists, only in an update or its preview, and fails the run if one of them is a view.
   */
  readonly onStoredState?: (resources: readonly StoredResource[]) => void;
  readonly source?: Range;
}

/** A resource as the stack has it. A part of a value that is an asset or a reference to a resource is unknown. */
export interface StoredResource {
  readonly urn: string;
  /** Absent for a component. */
  readonly id?: string;
  readonly outputs: Properties;
  /** Null where there is none. */
  readonly trigger: Value;
  readonly dependencies: readonly string[];
  /** The reference to its provider. */
  readonly provider?: string;
  /** In milliseconds. `NaN` in a stack that is too old to have them. */
  readonly created: number;
  readonly modified: number;
  /** It was deleted to be replaced, and that update ended first. */
  readonly isPendingReplacement: boolean;
}

/** An absent option is left to the engine, which for some means taking the parent's. */
export interface ResourceOptions {
  readonly protect?: boolean;
  readonly retainOnDelete?: boolean;
  readonly deleteBeforeReplace?: boolean;
  readonly ignoreChanges?: readonly string[];
  readonly replaceOnChanges?: readonly string[];
  readonly hideDiffs?: readonly string[];
  readonly additionalSecretOutputs?: readonly string[];
  readonly replacementTrigger?: Value;
  readonly replaceWith?: readonly string[];
  readonly deletedWith?: string;
  readonly importId?: string;
  readonly aliases?: readonly Alias[];
  readonly customTimeouts?: CustomTimeouts;
  /** Provider references by package name. */
  readonly providers?: ReadonlyMap<string, string>;
  readonly envVarMappings?: ReadonlyMap<string, string>;
  /** The names of registered hooks. */
  readonly hooks?: { readonly [Moment in HookMoment]?: readonly string[] };
}

export type HookMoment = `${"before" | "after"}${"Create" | "Update" | "Delete"}` | "onError";

export type Hook = StepHook | ErrorHook;

/** Runs before or after a step. It fails by rejecting, and the engine prints the error's message. */
export interface StepHook {
  readonly kind: "step";
  readonly name: string;
  readonly onDryRun?: boolean;
  readonly ignoreErrors?: boolean;
  run(event: HookEvent): Promise<void>;
}

/** Runs when a step has failed, and says whether to try it again. */
export interface ErrorHook {
  readonly kind: "error";
  readonly name: string;
  run(event: HookEvent & { readonly failedOperation: string; readonly errors: readonly string[] }): Promise<boolean>;
}

export interface HookEvent {
  readonly urn: string;
  readonly id: string;
  readonly name: string;
  readonly type: string;
  readonly newInputs?: Properties;
  readonly oldInputs?: Properties;
  readonly newOutputs?: Properties;
  readonly oldOutputs?: Properties;
}

/** A URN, or the parts that differ from the resource's own. */
export type Alias =
  | string
  | {
      readonly name?: string;
      readonly type?: string;
      readonly stack?: string;
      readonly project?: string;
      readonly parentUrn?: string;
      readonly noParent?: boolean;
    };

/** Go durations. */
export interface CustomTimeouts {
  readonly create?: string;
  readonly update?: string;
  readonly delete?: string;
  readonly read?: string;
}

export interface Registered {
  /** Unless it succeeded, the engine has already told the user why. */
  readonly result: "success" | "failed" | "skipped";
  readonly urn: string;
  /** Empty while it is unknown, and for a component. */
  readonly id: string;
  readonly outputs: Properties;
  /** The engine left the resource uncreated, so its outputs are unknown even in an update. */
  readonly unknown: boolean;
  /** The URNs that each output of a remote component depends on. */
  readonly propertyDependencies: ReadonlyMap<string, readonly string[]>;
}

export interface ReadRequest extends PluginChoice {
  readonly type: string;
  readonly name: string;
  /** Empty while it is unknown. */
  readonly id: string;
  readonly parent?: string;
  readonly inputs: Properties;
  readonly dependencies?: readonly string[];
  readonly additionalSecretOutputs?: readonly string[];
  readonly source?: Range;
}

export interface InvokeRequest extends PluginChoice {
  readonly address?: BlockAddress;
  readonly token: string;
  readonly arguments: Properties;
  readonly parent?: string;
  readonly dependsOn?: readonly string[];
  /** The function says which of its results are secret, so a secret argument does not make them all so. */
  readonly marksOwnResult?: boolean;
  readonly source?: Range;
}

export interface Failure {
  readonly property: string;
  readonly reason: string;
}

export interface InvokeResult {
  /** Each output carries the origins and the secrecy of the arguments that it came from. */
  readonly outputs: Properties;
  readonly failures: readonly Failure[];
  /** A dependency has yet to be created. */
  readonly unknown: boolean;
}

export interface CallRequest extends PluginChoice {
  readonly token: string;
  readonly arguments: Properties;
  readonly argumentDependencies: ReadonlyMap<string, readonly string[]>;
  readonly source?: Range;
}

export interface CallResult {
  readonly outputs: Properties;
  readonly failures: readonly Failure[];
  /** The URNs that each output depends on, beyond those that it already carries as origins. */
  readonly outputDependencies: ReadonlyMap<string, readonly string[]>;
}
