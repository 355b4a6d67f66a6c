// Times whole previews, taking turns with the peer so that both meet the same machine.
import { spawnSync } from "node:child_process";
import type { Result } from "./report.ts";
import { times } from "./times.ts";
import { usageOf } from "./usage.ts";
import type { Workload } from "./workloads.ts";
import type { Environment, Files, Workspace } from "./workspace.ts";

export const PREVIEW_COLUMNS = ["Workload", "Ours", "Peer", "Ratio", "Target", "Host CPU", "Host memory"];

const PREVIEW = ["pulumi", "preview", "--non-interactive", "--color=never"];
const PLAN = ["terraform", "plan", "-no-color"];

/** Runs once, and gives the seconds that it took. */
type Contender = (environment?: Environment) => number;

export async function comparePreviews(workspace: Workspace, workload: Workload, rounds: number): Promise<Result> {
  if (workload.yaml === undefined && spawnSync("terraform", ["version"], { env: workspace.environment }).error) {
    return { holds: true, cells: [workload.name, "not run: there is no terraform on PATH"] };
  }
  workload.prepare?.(workspace);
  const preview = contender(workspace, workload, stack(workspace, workload.name, "hcl", workload.files), PREVIEW);
  const ours: Contender = (environment) => {
    workload.beforeOurRun?.(workspace);
    return preview(environment);
  };
  const peer = peerOf(workspace, workload);

  // The first round fills the caches of both.
  const turns = times(rounds + 1, () => ({ ours: ours(), peer: peer() })).slice(1);
  const [ourTime, peerTime] = [median(turns.map((turn) => turn.ours)), median(turns.map((turn) => turn.peer))];
  // In a run of its own, because the probe takes time too.
  const { cpuSeconds, peakMegabytes } = await usageOf(workspace, ours);
  return {
    holds: workload.target === undefined || ourTime / peerTime <= workload.target,
    cells: [
      workload.name,
      `${ourTime.toFixed(2)} s`,
      `${peerTime.toFixed(2)} s (${workload.yaml === undefined ? "Terraform" : "YAML"})`,
      `${(ourTime / peerTime).toFixed(2)}×`,
      workload.target === undefined ? "none" : `${workload.target}×`,
      `${cpuSeconds.toFixed(2)} s`,
      `${peakMegabytes.toFixed(0)} MB`,
    ],
  };
}

function peerOf(workspace: Workspace, workload: Workload): Contender {
  const name = `${workload.name}-peer`;
  if (workload.yaml !== undefined) {
    const directory = stack(workspace, name, "yaml", { "Main.yaml": `resources:\n${workload.yaml}` });
    return contender(workspace, workload, directory, PREVIEW);
  }
  const directory = workspace.write(name, workload.files);
  workspace.run(directory, ["terraform", "init"]);
  return contender(workspace, workload, directory, PLAN);
}

/** Gives the directory of a new project with an empty stack. */
function stack(workspace: Workspace, name: string, runtime: string, files: Files): string {
  const directory = workspace.write(name, { ...files, "Pulumi.yaml": `name: ${name}\nruntime: ${runtime}\n` });
  workspace.run(directory, ["pulumi", "stack", "init", "bench"]);
  return directory;
}

function contender(workspace: Workspace, { expected }: Workload, directory: string, command: string[]): Contender {
  return (environment) => {
    const start = performance.now();
    const output = workspace.run(directory, command, environment);
    const seconds = (performance.now() - start) / 1000;
    if (!expected.test(output)) throw new Error(`In ${directory}, expected ${expected} in:\n${output.slice(-2000)}`);
    return seconds;
  };
}

function median(samples: readonly number[]): number {
  const sorted = samples.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? Number.NaN) + (sorted[Math.ceil(middle)] ?? Number.NaN)) / 2;
}
