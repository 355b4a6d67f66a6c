// The Converter service, which `pulumi convert --from hcl` and `pulumi import --from hcl` call.

import { Converter } from "../../proto/generated/converter.ts";
import { type Server, serve } from "../../proto/server.ts";
import type { Environment } from "../sources/home.ts";

export interface ProjectLocation {
  readonly projectDirectory: string;
  readonly programDirectory: string;
  /** Absent for a directory of HCL that is in no project. */
  readonly projectFile?: string;
}

export interface ConverterContext {
  readonly environment: Environment;
  /** Where the CLI was run. */
  readonly directory: string;
  /** The nearest project at or above a directory. */
  findProject(start: string): Promise<ProjectLocation | undefined>;
}

export function serveConverter(context: ConverterContext): Promise<Server> {
  return serve(
    Converter,
    {
      convertProgram: async (request, { signal }) =>
        (await import("./converter-program.ts")).convertProgram(request, context, signal),
      convertState: async (request, { signal }) =>
        (await import("./converter-state.ts")).convertState(request, context, signal),
    },
    { describeError: async (cause) => (await import("./describe-error.ts")).describeError(cause) },
  );
}
