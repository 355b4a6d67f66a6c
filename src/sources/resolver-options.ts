import type { FetchContext } from "./fetch-context.ts";
import type { Pins } from "./lock-file.ts";

export interface ResolverOptions extends FetchContext {
  /** Where the lock file is. Absolute. */
  readonly projectDirectory: string;
  /** Resolves every source afresh, whatever the lock file says. */
  readonly upgrade?: boolean;
  /** Takes the place of the lock file. */
  readonly pins?: Pins;
  /** Downloads nothing: a module that is not locked and cached is refused with a warning. */
  readonly offline?: boolean;
  /**
   * Whether to `make` each call's copy, or only `use` one that is current. A call without one has the cache's files.
   */
  readonly copies?: "make" | "use";
  /** The root modules are components. `TF_DATA_DIR` is then their caller's, and does not move their copies. */
  readonly isPackage?: boolean;
}

export interface SaveOptions {
  /** Drops the entries that no call asked for. */
  readonly prune?: boolean;
}
