import type { LoadedProgram, LoadOptions } from "../../config/load.ts";
import type { Monitor } from "../../engine/monitor.ts";
import type { SavedPlan } from "../../engine/saved-plan.ts";
import type { ProviderLock } from "../../packages/lock.ts";
import type { SchemaSource } from "../../schema/descriptor.ts";
import type { Environment } from "../../sources/home.ts";
import type { Value } from "../../values/value.ts";

/** A root module that comes out of a package. Its paths start at the caller's program, as a called module's do. */
export interface PackagedModule {
  load(loading: Omit<LoadOptions, "directory" | "resolveRemote">): Promise<LoadedProgram>;
  /** What the caller gives for `provider` blocks of the module, by their keys: arguments, or a provider resource. */
  readonly providers?: ReadonlyMap<string, Value>;
}

/** What the engine tells a run about itself. */
export interface RunSettings {
  readonly project: string;
  readonly stack: string;
  readonly organization: string;
  /** Where `Pulumi.yaml` and `sdks/` are. Absolute. */
  readonly projectDirectory: string;
  /** The root module, or the program that calls a `packaged` one. Absolute. */
  readonly programDirectory: string;
  readonly packaged?: PackagedModule;
  /** The providers of a `packaged` module. */
  readonly providerLock?: ProviderLock;
  /** By `<namespace>:<key>`; structures are JSON. */
  readonly config: ReadonlyMap<string, string>;
  readonly secretConfigKeys: ReadonlySet<string>;
  readonly environment: Environment;
  /** Where our executables are. Without it, the engine is not shown where the driver is. */
  readonly installDirectory?: string;
  readonly preview: boolean;
  /** How many steps the engine runs at once. */
  readonly parallel: number;
  /** Absent when there is no real engine. */
  readonly engineAddress?: string;
  readonly monitor: Monitor;
  /** The plan that the run is held to, if there is one and the host can tell. */
  readonly savedPlan?: SavedPlan;
  readonly schemas: SchemaSource;
  readonly signal: AbortSignal;
}
