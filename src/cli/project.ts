import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { mainDirectory, PROJECT_FILE_NAMES } from "../packages/project-file.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";

export interface Project {
  /** Where `Pulumi.yaml` or `PulumiPlugin.yaml` is. */
  readonly projectDirectory: string;
  /** The root module, which `main:` may move. */
  readonly programDirectory: string;
  readonly projectFile: string;
}

/** The nearest project or component package at or above an absolute directory, as the Pulumi CLI finds it. */
export async function findProject(start: string): Promise<Project | undefined> {
  for (let directory = start; ; directory = dirname(directory)) {
    const file = PROJECT_FILE_NAMES.map((name) => join(directory, name)).find((path) => existsSync(path));
    if (file !== undefined)
      return { projectDirectory: directory, programDirectory: await programDirectoryOf(file), projectFile: file };
    if (dirname(directory) === directory) return undefined;
  }
}

async function programDirectoryOf(file: string): Promise<string> {
  const { parseDocument } = await import("yaml");
  const document = parseDocument(await readFile(file, "utf8"));
  if (document.errors.length > 0)
    throw new DiagnosticError(error("Invalid project file", `${file} is not valid YAML.`));
  return mainDirectory(dirname(file), document.toJS());
}
