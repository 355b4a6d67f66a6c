import { type ChildProcess, type ChildProcessByStdio, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { Channel } from "../../../proto/client.ts";
import { Engine } from "../../../proto/generated/engine.ts";
import { serve } from "../../../proto/server.ts";

export const PLUGIN_TIMEOUT_MS = 120_000;
const HAS_GROUPS = process.platform !== "win32";
const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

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
    // In a group of its own, so that what it starts can be stopped with it. The bridge leaves its provider running.
    detached: HAS_GROUPS,
  });
  const stop = (): void => stopGroup(child);
  const passOn = (signal: NodeJS.Signals): void => {
    stop();
    process.kill(process.pid, signal);
  };
  for (const signal of ENDING_SIGNALS) process.once(signal, passOn);
  process.once("exit", stop);
  const timer = setTimeout(stop, PLUGIN_TIMEOUT_MS);
  let channel: Channel | undefined;
  try {
    channel = new Channel(`127.0.0.1:${await portOf(child)}`);
    return await work(channel);
  } finally {
    clearTimeout(timer);
    for (const signal of ENDING_SIGNALS) process.off(signal, passOn);
    process.off("exit", stop);
    channel?.close();
    stop();
    await engine.close();
  }
}

async function portOf(child: ChildProcessByStdio<null, Readable, null>): Promise<string> {
  const failure = once(child, "exit").then(([code, signal]): never => {
    throw new Error(`it ended with ${signal ?? `exit code ${code}`}`);
  });
  const [line] = await Promise.race([once(createInterface(child.stdout), "line"), failure]);
  if (!/^\d+$/.test(line.trim())) throw new Error("it named no port");
  return line.trim();
}

function stopGroup({ pid }: ChildProcess): void {
  try {
    if (pid !== undefined) process.kill(HAS_GROUPS ? -pid : pid, "SIGKILL");
  } catch {
    // All of it has ended already.
  }
}
