// What PCL and HCL call the same thing. Both directions of conversion read these tables.
import { camelCase } from "../schema/names.ts";
import { ANY_SHAPE, type ObjectShape, objectShape } from "../schema/shape.ts";

/** The functions that take the same arguments in both languages: the HCL name by the PCL name. */
export const FUNCTION_NAMES: ReadonlyMap<string, string> = new Map([
  ...[
    ...["element", "entries", "join", "length", "lookup", "max", "min", "range", "split"],
    ...["filebase64", "filebase64sha256", "sha1", "can", "try", "recover", "notImplemented"],
    ...["fileAsset", "stringAsset", "remoteAsset", "fileArchive", "remoteArchive", "assetArchive"],
    ...["pulumiResourceName", "pulumiResourceType"],
  ].map((name) => [name, name] as const),
  ["fromBase64", "base64decode"],
  ["readFile", "file"],
  ["secret", "sensitive"],
  ["singleOrNone", "one"],
  ["toBase64", "base64encode"],
  ["toJSON", "jsonencode"],
  ["unsecret", "nonsensitive"],
]);

/** PCL's functions without arguments that are references in HCL. */
export const CONTEXT_REFERENCES: ReadonlyMap<string, string> = new Map([
  ["cwd", "path.cwd"],
  ["organization", "pulumi.organization"],
  ["project", "pulumi.project"],
  ["stack", "pulumi.stack"],
]);

/** The options that HCL writes in a nested `pulumi` block: the HCL name by the PCL name. */
export const OPTION_NAMES: ReadonlyMap<string, string> = new Map([
  ["additionalSecretOutputs", "additional_secret_outputs"],
  ["aliases", "aliases"],
  ["deletedWith", "deleted_with"],
  ["envVarMappings", "env_var_mappings"],
  ["hideDiffs", "hide_diffs"],
  ["hooks", "hooks"],
  ["import", "import_id"],
  ["parent", "parent"],
  ["pluginDownloadURL", "plugin_download_url"],
  ["protect", "protect"],
  ["replaceOnChanges", "replace_on_changes"],
  ["replacementTrigger", "replacement_trigger"],
  ["replaceWith", "replace_with"],
  ["retainOnDelete", "retain_on_delete"],
  ["version", "version"],
]);

/** An object whose attributes are snake_case in HCL and camelCase in PCL. */
function camelCasedShape(names: readonly string[]): ObjectShape {
  return objectShape(names.map((name) => ({ name, pulumiName: camelCase(name), shape: ANY_SHAPE })));
}

export const ALIAS_SHAPE = camelCasedShape(["name", "type", "stack", "project", "parent", "parent_urn", "no_parent"]);

export const HOOKS_SHAPE = camelCasedShape([
  ...["before_create", "after_create", "before_update", "after_update", "before_delete", "after_delete", "on_error"],
]);

export const HOOK_SHAPE = camelCasedShape(["command", "on_dry_run", "ignore_errors"]);

/** What a hook's command sees: `args` in PCL, `self` in HCL. */
export const HOOK_EVENT_SHAPE = camelCasedShape([
  ...["urn", "id", "name", "type", "new_inputs", "old_inputs", "new_outputs", "old_outputs"],
]);

/** The type that PCL gives a component whose body is in this directory. */
export function componentType(directoryName: string): string {
  const words = directoryName.split(/[-._ ]/).map((word) => word.charAt(0).toUpperCase() + word.slice(1));
  return `components:index:${words.join("")}`;
}
