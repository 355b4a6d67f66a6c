import { existsSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { readOptionalText } from "../sources/files.ts";
import { textMember } from "../sources/json.ts";

/** The first of these that a directory has describes it. */
export const PROJECT_FILE_NAMES = ["Pulumi.yaml", "Pulumi.yml", "Pulumi.json", "PulumiPlugin.yaml"];

/** `Pulumi.yaml`, unless nothing in it matches `wanted`: the YAML parser is slow to load. */
export async function readProject(directory: string, wanted: RegExp): Promise<unknown> {
  for (const name of PROJECT_FILE_NAMES) {
    const text = await readOptionalText(join(directory, name));
    if (text === undefined) continue;
    if (!wanted.test(text)) return undefined;
    const document = (await import("yaml")).parseDocument(text);
    return document.errors.length > 0 ? undefined : document.toJS();
  }
  return undefined;
}

/** The nearest directory at or above `start` that has a project file, or else `start`. */
export function nearestProjectDirectory(start: string): string {
  for (let directory = start; ; directory = dirname(directory)) {
    if (PROJECT_FILE_NAMES.some((name) => existsSync(join(directory, name)))) return directory;
    if (dirname(directory) === directory) return start;
  }
}

/** Where a project's program is. */
export function mainDirectory(projectDirectory: string, project: unknown): string {
  const main = resolve(projectDirectory, textMember(project, "main") ?? ".");
  return statSync(main, { throwIfNoEntry: false })?.isFile() ? dirname(main) : main;
}
