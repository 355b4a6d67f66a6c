import { resolve } from "node:path";
import { text } from "node:stream/consumers";
import { DiagnosticError } from "../../syntax/diagnostic.ts";
import { readBackendConfiguration, selectedWorkspace } from "../../terraform/backends/configuration.ts";
import type { BackendState } from "../../terraform/backends/read.ts";
import { BackendError, readState } from "../../terraform/backends/read.ts";
import { stringValue } from "../../values/build.ts";
import type { CommandContext } from "../command.ts";

export interface SourceOptions {
  readonly workspace?: string;
  readonly "backend-config"?: readonly string[];
  /** A file, or `-` for standard input. */
  readonly state?: string;
}

export interface SourceState extends BackendState {
  readonly workspace: string;
}

const PULL_HINT = "Have Terraform or OpenTofu read it: terraform state pull | pulumi-hcl migrate --state - --yes";

/** The state that Terraform would use in this directory, unless the options name another. */
export async function readSourceState(
  options: SourceOptions,
  directory: string,
  context: CommandContext,
): Promise<SourceState> {
  const root = { directory, environment: context.environment, signal: new AbortController().signal };
  if (options.state !== undefined) {
    const file = { type: "local", settings: new Map([["path", stringValue(resolve(context.cwd, options.state))]]) };
    const state =
      options.state === "-"
        ? { name: "standard input", text: await text(context.stdin) }
        : await readState(file, "default", root);
    return { ...state, workspace: options.workspace ?? (await selectedWorkspace(file, root)) };
  }
  const backend = await readBackendConfiguration(root, options["backend-config"]);
  const workspace = options.workspace ?? (await selectedWorkspace(backend, root));
  try {
    return { ...(await readState(backend, workspace, root)), workspace };
  } catch (cause) {
    if (!(cause instanceof BackendError) || !["unsupported", "encrypted"].includes(cause.kind)) throw cause;
    throw new DiagnosticError(cause.diagnostics.map((each) => ({ ...each, hint: PULL_HINT })));
  }
}
