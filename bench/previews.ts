// Times whole previews.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { COMPARISON_COLUMNS, type Contender, compare, contender, withoutTerraform } from "./comparison.ts";
import { floorOf } from "./floor.ts";
import type { Result } from "./report.ts";
import { describeUsage, usageOf } from "./usage.ts";
import { forgetSchemas, type Workload } from "./workloads.ts";
import type { Files, Workspace } from "./workspace.ts";

export const PREVIEW_COLUMNS = [...COMPARISON_COLUMNS, "Floor", "Host and driver"];

export const PREVIEW = ["pulumi", "preview", "--non-interactive", "--color=never"];
export const UP = ["pulumi", "up", "--yes", "--skip-preview", "--non-interactive", "--color=never"];
const PLAN = ["terraform", "plan", "-no-color", "-refresh=false"];
const INIT = ["terraform", "init"];

export async function comparePreviews(workspace: Workspace, workload: Workload, rounds: number): Promise<Result> {
  const { name, yaml, mostMegabytes = Number.POSITIVE_INFINITY } = workload;
  const skipped = yaml === undefined && withoutTerraform(workspace, name);
  if (skipped) return skipped;
  workload.prepare?.(workspace);
  const directory = stack(workspace, name, "hcl", workload.files);
  if (workload.start === "deployed") workspace.run(directory, UP);
  const preview = contender(workspace, workload, directory, PREVIEW);
  const ours = oursOf(workspace, workload, directory, preview);
  const peer = { name: yaml === undefined ? "Terraform" : "YAML", run: peerOf(workspace, workload) };
  const floor = workload.start === "uninstalled" ? undefined : floorOf(workspace, name, preview);
  const { holds, cells } = compare({ ...workload, rounds }, ours, peer, floor);
  // In a run of its own, because the probe takes time too.
  const usage = await usageOf(workspace, ours);
  return { holds: holds && usage.peakMegabytes <= mostMegabytes, cells: [...cells, describeUsage(usage)] };
}

function oursOf(workspace: Workspace, workload: Workload, directory: string, preview: Contender): Contender {
  const { start } = workload;
  if (start !== "uninstalled" && start !== "unindexed") return preview;
  const both = contender(workspace, workload, directory, ["pulumi", "install"], PREVIEW);
  return (environment) => {
    forgetSchemas(workspace);
    remove(directory, "pulumi-hcl.providers.json");
    return (start === "uninstalled" ? both : preview)(environment);
  };
}

function peerOf(workspace: Workspace, workload: Workload): Contender {
  const name = `${workload.name}-peer`;
  if (workload.yaml !== undefined) {
    const directory = stack(workspace, name, "yaml", { "Main.yaml": `resources:\n${workload.yaml}` });
    return contender(workspace, workload, directory, PREVIEW);
  }
  const directory = workspace.write(name, workload.files);
  workspace.run(directory, INIT);
  if (workload.start === "deployed") workspace.run(directory, ["terraform", "apply", "-auto-approve"]);
  if (workload.start !== "uninstalled") return contender(workspace, workload, directory, PLAN);
  return () => {
    remove(directory, ".terraform", ".terraform.lock.hcl");
    return contender(workspace, workload, directory, INIT, PLAN)();
  };
}

/** Gives the directory of a new project with an empty stack. */
export function stack(workspace: Workspace, name: string, runtime: string, files: Files): string {
  const directory = workspace.write(name, { ...files, "Pulumi.yaml": `name: ${name}\nruntime: ${runtime}\n` });
  workspace.run(directory, ["pulumi", "stack", "init", "bench"]);
  return directory;
}

function remove(directory: string, ...names: string[]): void {
  for (const name of names) rmSync(join(directory, name), { recursive: true, force: true });
}
