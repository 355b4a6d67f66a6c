import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Environment, Workspace } from "./workspace.ts";

export interface Usage {
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
}

/** What the hosts that `work` starts with the given variables use: the sum of their CPU times, and the highest peak. */
export async function usageOf(workspace: Workspace, work: (environment: Environment) => unknown): Promise<Usage> {
  const file = workspace.path("usage.jsonl");
  writeFileSync(file, "");
  await work({
    BENCH_USAGE_FILE: file,
    NODE_OPTIONS: `--require ${JSON.stringify(join(__dirname, "usage-probe.cjs"))}`,
  });
  const lines = readFileSync(file, "utf8").split("\n").slice(0, -1);
  if (lines.length === 0) throw new Error("No host reported what it used.");
  const hosts = lines.map((line): Usage => JSON.parse(line));
  return {
    cpuSeconds: hosts.reduce((sum, host) => sum + host.cpuSeconds, 0),
    peakMegabytes: Math.max(...hosts.map((host) => host.peakMegabytes)),
  };
}
