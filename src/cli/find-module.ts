import { statSync } from "node:fs";
import { basename } from "node:path";
import { PLUGIN_FILE_NAME } from "../component/layout.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";
import { findProject } from "./project.ts";

export interface ModulePlace {
  /** Where the lock files and `sdks/` are looked for. */
  readonly projectDirectory: string;
  readonly programDirectory: string;
  /** The root of a project, the root of a component package, or neither. */
  readonly role: "program" | "package" | "module";
}

/** The module that an absolute directory stands for. In a project's own directory, `main:` says where that is. */
export async function findModule(directory: string): Promise<ModulePlace> {
  if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory()) {
    const hint = "Give the directory of a project or a module.";
    throw new DiagnosticError(error("No such directory", `${directory} is not a directory.`, undefined, hint));
  }
  const project = await findProject(directory);
  if (!project) return { projectDirectory: directory, programDirectory: directory, role: "module" };
  const { projectDirectory, programDirectory, projectFile } = project;
  if (directory !== projectDirectory && directory !== programDirectory) {
    return { projectDirectory, programDirectory: directory, role: "module" };
  }
  return {
    projectDirectory,
    programDirectory,
    role: basename(projectFile) === PLUGIN_FILE_NAME ? "package" : "program",
  };
}
