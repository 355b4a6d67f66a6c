import type { FetchContext } from "../../sources/fetch-context.ts";
import type { Settings } from "./settings.ts";

export interface BackendContext extends FetchContext {
  /** The root module's directory, from which relative paths start. */
  readonly directory: string;
}

/** One of Terraform's backends, as far as reading goes. */
export interface Backend {
  /** Every setting that Terraform or OpenTofu accepts, also those that matter only for writing and locking. */
  readonly settings: readonly string[];
  /** Makes no request. */
  locate(settings: Settings, workspace: string, context: BackendContext): StateLocation;
}

export interface StateLocation {
  /** For messages, such as `s3://bucket/key`. It holds no credential. */
  readonly name: string;
  /** Undefined when nothing is there. */
  read(): Promise<Uint8Array | undefined>;
}
