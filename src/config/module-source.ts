import type { Range } from "../syntax/source.ts";

/** A module call whose source is not a local path. */
export interface RemoteModuleRequest {
  /** The names of the calls that lead to it, its own last. */
  readonly path: readonly string[];
  /** That of the root module. Absolute. */
  readonly rootDirectory: string;
  readonly source: string;
  readonly version?: string;
  /** Absent for a source that no file holds. */
  readonly range?: Range;
}

export interface FetchedModule {
  /** Absolute, with the source's `//subdir` applied. */
  readonly directory: string;
  /** The root of all that was fetched. Relative sources inside it may not leave it. */
  readonly packageDirectory: string;
  /** The call's own copy of the package: from the root module's directory, or absolute. */
  readonly packageCopy?: string;
}

/** Rejects with a `DiagnosticError` that names the call. */
export type RemoteModuleResolver = (request: RemoteModuleRequest) => Promise<FetchedModule>;
