import { homedir } from "node:os";
import { errorCode } from "../../../functions/files/error-code.ts";
import { resolveFrom } from "../../../functions/files/paths.ts";
import type { EvaluatedProvisioner } from "./command.ts";
import { failWith } from "./shell.ts";

export function localPath({ baseDirectory }: EvaluatedProvisioner, path: string): string {
  return resolveFrom(baseDirectory, path.replace(/^~(?=\/|$)/, homedir));
}

/**
 * A step that fails in place of one whose file cannot be read. The file may not be written until an earlier step, or
 * may be long gone when the resource exists, so this is no error yet. For a destroy provisioner it is one: the step
 * would be stored, and block the delete.
 */
export function unreadable(
  { provisioner, settings }: EvaluatedProvisioner,
  argument: string,
  path: string,
  cause: unknown,
): string {
  const name = settings.secret ? `the file in "${argument}"` : `"${path}"`;
  const problem = `Cannot read ${name} (${errorCode(cause)}).`;
  if (provisioner.when === "destroy" && settings.known) {
    settings.refuse(argument, problem, "A destroy provisioner's files are read when its resource is deployed.");
  }
  return failWith(problem);
}
