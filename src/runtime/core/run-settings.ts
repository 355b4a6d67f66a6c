import type { Monitor } from "../../engine/monitor.ts";
import type { SavedPlan } from "../../engine/saved-plan.ts";
import type { SchemaSource } from "../../schema/descriptor.ts";
import type { Environment } from "../../sources/home.ts";

/** What the engine tells a run about itself. */
export interface RunSettings {
  readonly project: string;
  readonly stack: string;
  readonly organization: string;
  /** Where `Pulumi.yaml` and `sdks/` are. Absolute. */
  readonly projectDirectory: string;
  /** The root module. Absolute. */
  readonly programDirectory: string;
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
