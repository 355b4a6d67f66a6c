// A project may be entered through a symbolic link, as everything under /tmp is on macOS. Its directory keeps that
// spelling, as in Terraform, but for a process that works there `..` is the parent of the link's target.

import { realpathSync } from "node:fs";
import { isAbsolute, normalize, relative, resolve, sep } from "node:path";
import type { FunctionContext } from "../function.ts";

/** Where a path leads for a process that works in the directory. */
export function resolveFrom(directory: string, path: string): string {
  return resolve(leadsUp(normalize(path)) ? workingDirectory(directory) : directory, path);
}

/** The path, with forward slashes, that leads a process from the directory to the absolute target. */
export function relativeFrom(directory: string, target: string): string {
  const spelled = relative(directory, target);
  return (leadsUp(spelled) ? relative(workingDirectory(directory), target) : spelled).replaceAll(sep, "/") || ".";
}

/** A component's `path.module` is absolute, but a `..` after it must lead where it does after a relative one. */
export function asInProgram(path: string, { baseDirectory, providersRunElsewhere }: FunctionContext): string {
  const prefix = `${baseDirectory.replaceAll(sep, "/")}/`;
  return providersRunElsewhere && path.startsWith(prefix) ? `./${path.slice(prefix.length)}` : path;
}

/** The directory as the system sees it. Windows keeps the spelling. */
export function workingDirectory(directory: string): string {
  try {
    return process.platform === "win32" ? directory : realpathSync(directory);
  } catch {
    // Whatever reads from it will say what is wrong.
    return directory;
  }
}

function leadsUp(path: string): boolean {
  return !isAbsolute(path) && path.split(sep)[0] === "..";
}
