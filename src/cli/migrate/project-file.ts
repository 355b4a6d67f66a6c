import { basename, join } from "node:path";
import { PLUGIN_FILE_NAME } from "../../component/layout.ts";
import { readProject } from "../../packages/project-file.ts";
import { namesIn } from "../../sources/files.ts";
import { textMember } from "../../sources/json.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";
import { findProject, type Project } from "../project.ts";

/** Pulumi takes no longer name. */
const LONGEST_NAME = 100;

export interface PlannedProject extends Project {
  /** What to write to the project file. Absent if that is there already. */
  readonly text?: string;
}

/**
 * The project that a Terraform directory is, or is to become. One further up that has another program does not count.
 */
export async function projectFor(directory: string): Promise<PlannedProject> {
  const found = await findProject(directory);
  if (found && [found.projectDirectory, found.programDirectory].includes(directory)) return checked(found);
  if (!namesIn(directory).some((name) => /\.(tf|tofu)(\.json)?$/.test(name))) {
    const hint = "Run this in the directory where you run terraform apply.";
    throw new DiagnosticError(error("No Terraform files", `${directory} has no .tf file.`, undefined, hint));
  }
  const name =
    basename(directory)
      .replace(/[^\w.-]+/g, "-")
      .slice(0, LONGEST_NAME) || "terraform";
  const text = (await import("yaml")).stringify({ name, runtime: "hcl" });
  return {
    projectDirectory: directory,
    programDirectory: directory,
    projectFile: join(directory, "Pulumi.yaml"),
    text,
  };
}

async function checked(project: Project): Promise<Project> {
  const document = await readProject(project.projectDirectory, /runtime/);
  const runtime = textMember(document, "runtime") ?? textMember(document, "runtime", "name");
  if (runtime === "hcl" && basename(project.projectFile) !== PLUGIN_FILE_NAME) return project;
  const detail = `${project.projectFile} is there already, and is not that of a project with "runtime: hcl".`;
  throw new DiagnosticError(error("Another project is here", detail, undefined, "Correct that file, or move it away."));
}
