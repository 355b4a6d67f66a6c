// Stands where the Pulumi CLI does, and answers every registration at once, so that only the host's cost is left.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { Channel } from "../proto/client.ts";
import { Engine } from "../proto/generated/engine.ts";
import { LanguageRuntime } from "../proto/generated/language.ts";
import { ResourceMonitor } from "../proto/generated/resource.ts";
import { serve } from "../proto/server.ts";
import { stackUrn, urnUnder } from "../src/runtime/core/urn.ts";
import type { Environment } from "./workspace.ts";

export type Operation = "preview" | "update";

const STACK = { project: "bench", stack: "bench", organization: "organization" };
const PARALLEL = 16;

/** Starts the host, makes the calls of one operation, and stops it. Gives the number of resources, modules aside. */
export async function runOnHost(
  executable: string,
  directory: string,
  operation: Operation,
  env: Environment,
): Promise<number> {
  const dryRun = operation === "preview";
  let resources = 0;
  const engine = await serve(
    { ...Engine, ...ResourceMonitor },
    {
      log({ message }) {
        console.error(message);
        return {};
      },
      registerResource({ type, name, parent, custom, object }) {
        const urn = urnUnder(parent || stackUrn(STACK.project, STACK.stack), [type], name);
        if (custom) resources++;
        return { urn, object, id: custom && !dryRun ? `id-${resources}` : "" };
      },
      // The host reads the stack, which is empty.
      invoke: () => ({}),
      registerResourceOutputs: () => ({}),
    },
  );
  const host = spawn(executable, [engine.address], { env, stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(host, "exit");
  const channel = new Channel(`127.0.0.1:${Number(await once(host.stdout, "data"))}`);
  try {
    const info = { rootDirectory: directory, programDirectory: directory };
    await channel.call(LanguageRuntime.getRequiredPackages, { info });
    const request = { ...STACK, info, dryRun, parallel: PARALLEL, monitorAddress: engine.address };
    const { error, bail } = await channel.call(LanguageRuntime.run, request);
    if (error || bail) throw new Error(`The ${operation} of ${directory} failed. ${error}`);
    return resources;
  } finally {
    channel.close();
    host.kill("SIGINT");
    await exited;
    await engine.close();
  }
}
