// Terraform and Pulumi, as clients of terraform-provider-scripted.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createDriverProject, mirrorEnvironment } from "../driver.ts";
import { type Files, temporaryDirectory, writeFiles } from "../files.ts";
import { runProcess, succeeded } from "../process.ts";
import type { Call } from "./calls.ts";

/** Plans and applies the files, and gives the calls that the provider received. */
export type Deploy = (files: Files, refresh: boolean) => Promise<Call[]>;

export async function startTerraform(first: Files): Promise<Deploy> {
  const cwd = temporaryDirectory(first);
  const env = mirrorEnvironment(["scripted"], "registry.terraform.io");
  const terraform = async (...args: string[]) =>
    succeeded(await runProcess("terraform", [...args, "-input=false", "-no-color"], { cwd, env }));
  await terraform("init");
  return async (files, refresh) => {
    writeFiles(cwd, files);
    await terraform("apply", "-auto-approve", `-refresh=${refresh}`);
    return callsIn(cwd);
  };
}

/** A new project has its own PULUMI_HOME, and so no schema of another script in its cache. */
export async function startPulumi(first: Files): Promise<Deploy> {
  const project = await createDriverProject(first, ["scripted"]);
  return async (files, refresh) => {
    project.write(files);
    // Not `project.up()`, which skips the preview, and with it the plans that have unknowns.
    await project.pulumi("up", "--yes", `--refresh=${refresh}`);
    return callsIn(project.directory);
  };
}

function callsIn(directory: string): Call[] {
  const lines = readFileSync(join(directory, "calls.jsonl"), "utf8").split("\n").slice(0, -1);
  return lines.map((line) => JSON.parse(line));
}
