import type { Environment } from "../sources/home.ts";
import type { ProviderLock } from "./lock.ts";

export interface ProjectPlace {
  /** Where `Pulumi.yaml`, `sdks/` and the lock file are. */
  readonly projectDirectory: string;
  readonly programDirectory: string;
  /** The providers of a packaged module. They take the place of the project's lock file and `sdks/`. */
  readonly providerLock?: ProviderLock;
  readonly environment: Environment;
  /** Where our executables are. Without it, the engine is not shown where the driver is. */
  readonly installDirectory?: string;
  /** Ends the downloads of providers. */
  readonly signal?: AbortSignal;
  /** Takes each line about those downloads, without its line end. */
  readonly progress?: (message: string) => void;
}
