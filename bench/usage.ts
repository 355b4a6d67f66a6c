import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { groupedBy } from "../src/values/memoize.ts";
import type { Environment, Workspace } from "./workspace.ts";

export interface Usage {
  readonly cpuSeconds: number;
  readonly peakMegabytes: number;
}

export interface ProcessUsage extends Usage {
  readonly executable: string;
}

/**
 * What our processes use when `work` starts them with the given variables. The time is that of them all. Hosts run one
 * after another, so the memory is the highest peak of a host plus that of a driver.
 */
export async function usageOf(workspace: Workspace, work: (environment: Environment) => unknown): Promise<Usage> {
  const file = workspace.path("usage.jsonl");
  writeFileSync(file, "");
  await work({
    BENCH_USAGE_FILE: file,
    NODE_OPTIONS: `--require ${JSON.stringify(join(__dirname, "usage-probe.cjs"))}`,
  });
  const lines = readFileSync(file, "utf8").split("\n").slice(0, -1);
  if (lines.length === 0) throw new Error("No host reported what it used.");
  const processes = lines.map((line): ProcessUsage => JSON.parse(line));
  const peaks = Array.from(groupedBy(processes, ({ executable }) => executable).values(), (runs) =>
    Math.max(...runs.map(({ peakMegabytes }) => peakMegabytes)),
  );
  return { cpuSeconds: sum(processes.map(({ cpuSeconds }) => cpuSeconds)), peakMegabytes: sum(peaks) };
}

export function describeUsage({ cpuSeconds, peakMegabytes }: Usage): string {
  return `${cpuSeconds.toFixed(2)} s, ${peakMegabytes.toFixed(0)} MB`;
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
