import { relative, resolve, sep } from "node:path";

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
