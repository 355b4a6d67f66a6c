import { relative, resolve, sep } from "node:path";
import { UsageError } from "./command.ts";

export const VAR_FILE_OPTION = {
  type: "string",
  multiple: true,
  value: "file",
  description: "Also read this tfvars file; may be repeated",
} as const;

/** The paths that the user gave from the current directory, as paths from the root module. */
export function varFilePaths(given: readonly string[] | undefined, cwd: string, programDirectory: string): string[] {
  return (given ?? []).map((file) => relative(programDirectory, resolve(cwd, file)).split(sep).join("/"));
}

/** Reads the value of a `--var`. */
export function readAssignment(assignment: string): { name: string; text: string } {
  const separator = assignment.indexOf("=");
  if (separator < 1) throw new UsageError("--var takes a name and a value, as in --var region=north.");
  return { name: assignment.slice(0, separator), text: assignment.slice(separator + 1) };
}
