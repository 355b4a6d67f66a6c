// The engine does not tell a host of `pulumi up --plan`, so the file is found on the CLI's command line.

import { isAbsolute } from "node:path";
import type { SavedPlan } from "../engine/saved-plan.ts";
import { parseSavedPlan } from "../engine/saved-plan.ts";
import { readOptionalText } from "../sources/files.ts";
import type { Environment } from "../sources/home.ts";
import { cliArguments } from "./cli-arguments.ts";

const FLAG = "--plan";

/** The saved plan that the CLI was given. Undefined if there is none, or no way to tell. */
export async function readSavedPlan(
  environment: Environment,
  projectDirectory: string,
): Promise<SavedPlan | undefined> {
  const words = await cliArguments();
  const path =
    words
      .flatMap((word, at) =>
        word === FLAG ? (words[at + 1] ?? []) : word.startsWith(`${FLAG}=`) ? word.slice(FLAG.length + 1) : [],
      )
      .at(-1) ?? environment.PULUMI_OPTION_PLAN;
  if (!path) return undefined;
  for (const directory of [`/proc/${process.ppid}/cwd/`, `${environment.PWD}/`, `${projectDirectory}/`]) {
    const text = await readOptionalText(isAbsolute(path) ? path : directory + path).catch(() => undefined);
    if (text !== undefined) return parseSavedPlan(text);
  }
  return undefined;
}
