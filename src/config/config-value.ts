import { type Diagnostic, warning } from "../syntax/diagnostic.ts";
import { DYNAMIC } from "../values/type.ts";
import { isPrimitiveType, memberType } from "../values/type-relations.ts";
import type { Variable } from "./model.ts";

/** A value of the stack's config. A structure is JSON. */
export interface ConfigValue {
  readonly text: string;
  readonly secret: boolean;
  /** Absent when neither the stack's file nor the project's was found to set it. */
  readonly written?: WrittenConfig;
}

/** What a config file tells of a value, and the engine does not. */
export interface WrittenConfig {
  readonly isStructure: boolean;
  /** The parts that have no quotes, and that YAML does not pass on as they are written. */
  readonly unquoted: readonly { readonly path: readonly string[]; readonly place: string }[];
}

/** Whether JSON for a variable with no type is the list or map that it spells, or a string. Warns where in doubt. */
export function meansStructure(variable: Variable, { written }: ConfigValue, diagnostics: Diagnostic[]): boolean {
  if (written?.isStructure) return true;
  const usual = variable.default?.kind === "null" ? undefined : variable.default;
  const expectsStructure = usual !== undefined && !isPrimitiveType(usual.type);
  if (expectsStructure && !written) return true;
  if (expectsStructure || (!written && !usual)) {
    const detail = `The variable "${variable.name}" has no type, so its config value is taken as one string, though it looks like a list or a map.`;
    const hint = "Declare type = any for the list or map, or type = string for the text.";
    diagnostics.push(warning("Config value taken as a string", detail, variable.range, hint));
  }
  return false;
}

/** The text cannot be put right instead: the next `pulumi config set` writes the changed value into the file. */
export function warnOfUnquoted(variable: Variable, { written }: ConfigValue, diagnostics: Diagnostic[]): void {
  for (const { path, place } of written?.unquoted ?? []) {
    if (path.reduce(memberType, variable.type?.type ?? DYNAMIC).kind === "number") continue;
    const detail = `A value on ${place} has no quotes, so Pulumi reads it as a number or a date, and the variable "${variable.name}" does not get it as it is written: 012 becomes 10, and 1.10 becomes 1.1.`;
    diagnostics.push(warning("Config value without quotes", detail, variable.range, "Put the value in quotes."));
  }
}
