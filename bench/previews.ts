// Times whole previews.
import { COMPARISON_COLUMNS, type Contender, compare, contender, withoutTerraform } from "./comparison.ts";
import type { Result } from "./report.ts";
import { usageOf } from "./usage.ts";
import type { Workload } from "./workloads.ts";
import type { Files, Workspace } from "./workspace.ts";

export const PREVIEW_COLUMNS = [...COMPARISON_COLUMNS, "Host CPU", "Host memory"];

const PREVIEW = ["pulumi", "preview", "--non-interactive", "--color=never"];
const PLAN = ["terraform", "plan", "-no-color"];

export async function comparePreviews(workspace: Workspace, workload: Workload, rounds: number): Promise<Result> {
  const skipped = workload.yaml === undefined && withoutTerraform(workspace, workload.name);
  if (skipped) return skipped;
  workload.prepare?.(workspace);
  const preview = contender(workspace, workload, stack(workspace, workload.name, "hcl", workload.files), PREVIEW);
  const ours: Contender = (environment) => {
    workload.beforeOurRun?.(workspace);
    return preview(environment);
  };
  const peer = peerOf(workspace, workload);
  const { holds, cells } = compare(
    { ...workload, rounds },
    ours,
    peer,
    workload.yaml === undefined ? "Terraform" : "YAML",
  );
  // In a run of its own, because the probe takes time too.
  const { cpuSeconds, peakMegabytes } = await usageOf(workspace, ours);
  return { holds, cells: [...cells, `${cpuSeconds.toFixed(2)} s`, `${peakMegabytes.toFixed(0)} MB`] };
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
