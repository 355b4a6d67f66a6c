import type { Argument, Arguments } from "../config/model.ts";
import { NO_ARGUMENTS } from "../config/model.ts";
import type { ObjectShape } from "../schema/shape.ts";
import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import { didYouMean } from "../syntax/suggest.ts";

const PLUGIN = ["version", "plugin_download_url"];
const ANY_RESOURCE = ["name", "parent", "protect", "retain_on_delete", "deleted_with", "aliases"];
const REPLACEABLE = [
  ...ANY_RESOURCE,
  "replace_with",
  "replacement_trigger",
  "replace_on_changes",
  "hide_diffs",
  "hooks",
];

/** The options that each kind of block can honour. */
export const OPTIONS_BY_CATEGORY = {
  resource: [...REPLACEABLE, ...PLUGIN, "additional_secret_outputs", "import_id"],
  component: [...REPLACEABLE, ...PLUGIN],
  provider: [...REPLACEABLE, ...PLUGIN, "additional_secret_outputs", "env_var_mappings"],
  terraform_data: [...REPLACEABLE, "additional_secret_outputs"],
  pulumi_stash: [...REPLACEABLE, "additional_secret_outputs"],
  pulumi_component: REPLACEABLE,
  pulumi_hook: ["name"],
  "resource with read_id": ["read_id", "name", "parent", ...PLUGIN, "additional_secret_outputs"],
  "data block with exists_id": ["exists_id", "parent", ...PLUGIN],
  "stack reference": ["name", "parent"],
  "data source": ["parent", ...PLUGIN],
  "ephemeral resource": [],
  terraform_remote_state: [],
  module: [...ANY_RESOURCE, "type", "hooks"],
} satisfies Record<string, readonly string[]>;

export type BlockCategory = keyof typeof OPTIONS_BY_CATEGORY;

const ALL_OPTIONS: ReadonlySet<string> = new Set(Object.values(OPTIONS_BY_CATEGORY).flat());
/** At the top level these would hide a misplaced input, or come too late to choose the block's type. */
const NESTED_ONLY: ReadonlySet<string> = new Set(["name", "type", "read_id", "exists_id"]);

/** The names at a block's top level that are options, because the schema has no input by that name. */
export function topLevelOptions({ attributes }: Arguments, inputs: ObjectShape): Set<string> {
  const names = [...attributes.keys()].filter((name) => ALL_OPTIONS.has(name) && !NESTED_ONLY.has(name));
  return new Set(names.filter((name) => !inputs.properties.has(name)));
}

/** Joins the options of the nested `pulumi` block with those at the top level, and checks their names. */
export function collectOptions(
  category: BlockCategory,
  nested: ReadonlyMap<string, Argument>,
  topLevel: readonly Argument[],
  diagnostics: Diagnostic[],
): ReadonlyMap<string, Argument> {
  if (topLevel.length + nested.size === 0) return NO_ARGUMENTS;
  const allowed: readonly string[] = OPTIONS_BY_CATEGORY[category];
  const options = new Map<string, Argument>();
  for (const argument of [...topLevel, ...nested.values()]) {
    const { name, nameRange } = argument;
    if (options.has(name)) {
      const detail = `${name} is set both here and at the top level of the block.`;
      diagnostics.push(error("Duplicate option", detail, nameRange, "Remove one of them."));
    } else if (!allowed.includes(name)) {
      const listed = allowed.length > 0 ? `It takes ${allowed.join(", ")}.` : "It takes no options.";
      const hint = didYouMean(name, allowed) ?? listed;
      diagnostics.push(error("Unsupported option", `A ${category} has no option "${name}".`, nameRange, hint));
    } else {
      options.set(name, argument);
    }
  }
  return options;
}
