// The Converter service, which `pulumi convert --from hcl` and `pulumi import --from hcl` call.

import { Converter } from "../../proto/generated/converter.ts";
import { type Server, serve } from "../../proto/server.ts";
import type { ConverterContext } from "./converter-context.ts";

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
