import { once } from "node:events";
import type { Sent } from "../../proto/codec.ts";
import type { RunPluginRequest, RunPluginResponse } from "../../proto/generated/language.ts";
import { RpcError, Status } from "../../proto/service.ts";
import { directoryPlugin } from "../component/plugin.ts";
import { serveProvider } from "../component/provider.ts";
import type { Environment } from "../sources/home.ts";
import { type HostContext, locateProgram } from "./context.ts";
import { describeError } from "./describe-error.ts";

/** Stands in for a plugin's process: serves the directory as a provider, prints the port, and lasts until cancelled. */
export async function runPlugin(
  request: RunPluginRequest,
  context: HostContext,
  send: (response: Sent<typeof RunPluginResponse>) => void,
): Promise<void> {
  if (request.kind !== "" && request.kind !== "resource") {
    throw new RpcError(
      Status.INVALID_ARGUMENT,
      `HCL can define components, but no plugin of the kind "${request.kind}".`,
    );
  }
  const server = await serveProvider({
    plugin: directoryPlugin(locateProgram(request.info, context).programDirectory),
    environment: request.env.length > 0 ? parseEnvironment(request.env) : context.environment,
    installDirectory: context.installDirectory,
    engineAddress: request.args.at(-1) ?? context.engineAddress,
    loaderTarget: request.loaderTarget,
    describeError,
  });
  send({ stdout: Buffer.from(`${server.port}\n`) });
  if (!context.signal.aborted) await once(context.signal, "abort");
  await server.retire();
  send({ exitcode: 0 });
}

function parseEnvironment(entries: readonly string[]): Environment {
  return Object.fromEntries(
    entries.map((entry) => {
      const [name = "", ...value] = entry.split("=");
      return [name, value.join("=")];
    }),
  );
}
