// The tfvars files that a stack's config names.

import { parseJson } from "../sources/json.ts";
import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import type { RunSettings } from "./core/run-settings.ts";
import { readConfigFiles } from "./stack-config.ts";

export const VAR_FILES_KEY = "hcl:varFiles";

/** By paths from the root module. The config is a list of them, or one alone. */
export function varFilesIn(config: RunSettings["config"], diagnostics: Diagnostic[]): string[] {
  const text = config.get(VAR_FILES_KEY) ?? "";
  const paths = /^\s*[[{]/.test(text) ? parseJson(text) : [text].filter(Boolean);
  if (Array.isArray(paths) && paths.every((path) => typeof path === "string" && path !== "")) return paths;
  const hint = `Set it with: pulumi config set --path '${VAR_FILES_KEY}[0]' prod.tfvars`;
  diagnostics.push(error("Invalid config", `${VAR_FILES_KEY} must be a list of paths.`, undefined, hint));
  return [];
}

/** Those in the stack's file, for a command that runs no program and so is sent no config. */
export async function writtenVarFiles(stack: Pick<RunSettings, "projectDirectory" | "stack">): Promise<string[]> {
  const files = await readConfigFiles(stack, await import("yaml"));
  const written = files.map(({ document }) => document.getIn(["config", VAR_FILES_KEY])).find(Boolean);
  const text = typeof written === "string" ? written : JSON.stringify(written ?? []);
  return varFilesIn(new Map([[VAR_FILES_KEY, text]]), []);
}
