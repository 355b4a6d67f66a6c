import { type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { Channel } from "../../../proto/client.ts";
import { Engine } from "../../../proto/generated/engine.ts";
import { ResourceProvider } from "../../../proto/generated/provider.ts";
import { serve } from "../../../proto/server.ts";

export const PLUGIN_TIMEOUT_MS = 120_000;

/** Runs a Pulumi provider's executable for as long as the work takes. It is never configured. */
export async function withProvider<Result>(
  executable: string,
  options: Pick<SpawnOptions, "cwd" | "env">,
  work: (channel: Channel) => Promise<Result>,
): Promise<Result> {
  // A provider does not start without an engine to log to.
  const engine = await serve(Engine, { log: async () => ({}) });
  const child = spawn(executable, [engine.address], {
    ...options,
    stdio: ["ignore", "pipe", "ignore"],
    timeout: PLUGIN_TIMEOUT_MS,
    killSignal: "SIGKILL",
  });
  const failure = once(child, "exit").then(([code, signal]): never => {
    throw new Error(`it ended with ${signal ?? `exit code ${code}`}`);
  });
  let channel: Channel | undefined;
  try {
    const [port] = await Promise.race([once(createInterface(child.stdout), "line"), failure]);
    if (!/^\d+$/.test(port.trim())) throw new Error("it named no port");
    channel = new Channel(`127.0.0.1:${port.trim()}`);
    return await work(channel);
  } finally {
    // This lets a provider stop the processes that it has started.
    await channel?.call(ResourceProvider.cancel, {}).catch(() => undefined);
    channel?.close();
    child.kill("SIGKILL");
    child.stdout.destroy();
    await engine.close();
  }
}
