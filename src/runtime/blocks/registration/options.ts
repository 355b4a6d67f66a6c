import type { PathTranslator } from "../../../check/block-type.ts";
import type { Argument } from "../../../config/model.ts";
import { readPropertyPaths } from "../../../config/property-paths.ts";
import type { Alias, HookMoment, ResourceOptions } from "../../../engine/monitor.ts";
import { didYouMean } from "../../../syntax/suggest.ts";
import type { Expression } from "../../../syntax/tree.ts";
import { tryConvert } from "../../../values/convert.ts";
import { isMapping, isSequence, membersOf } from "../../../values/inspect.ts";
import { isEphemeral, isSensitive } from "../../../values/marking.ts";
import { isSecret, type ResourceIdentity } from "../../../values/marks.ts";
import { DYNAMIC, listType, mapType, STRING } from "../../../values/type.ts";
import type { Value } from "../../../values/value.ts";
import { urnsOf } from "../../core/upstream.ts";
import type { ArgumentReader } from "./argument-reader.ts";

/** A block's Pulumi options, evaluated. */
export interface Options {
  readonly name?: string;
  readonly type?: string;
  readonly parent?: ResourceIdentity;
  readonly version?: string;
  readonly pluginDownloadUrl?: string;
  /** The value of `read_id` or `exists_id`: a string, or unknown. */
  readonly existingId?: Value;
  /** The options that go to the engine as they are. */
  readonly engine: ResourceOptions;
}

const NO_OPTIONS: Options = { engine: {} };
const EXACT_VERSION = /^v?\d+\.\d+\.\d+(?:-[\w.-]+)?(?:\+[\w.-]+)?$/;
export const TYPE_TOKEN = /^[^:\s$]+:[^:\s$]*:[^:\s$]+$/;

export function readOptions(
  given: ReadonlyMap<string, Argument>,
  reader: ArgumentReader,
  translate: PathTranslator = () => undefined,
): Options {
  if (given.size === 0) return NO_OPTIONS;
  const read = <Result>(name: string, method: (name: string, expression: Expression) => Result): Result | undefined => {
    const expression = given.get(name)?.expression;
    return expression && method.call(reader, name, expression);
  };
  const paths = (name: string, expression: Expression): string[] => {
    const found = reader.paths(name, readPropertyPaths(expression, reader.diagnostics));
    return found === "all" ? ["*"] : found.flatMap((path) => translate(path, reader.diagnostics) ?? []);
  };
  const matching = (pattern: RegExp, wanted: string) => (name: string, expression: Expression) => {
    const text = reader.text(name, expression);
    return text === undefined || pattern.test(text)
      ? text
      : reader.reject(name, expression, `${name} takes ${wanted}.`);
  };
  const notEmpty = matching(/./s, "a string that is not empty");
  const existingId = (name: string, expression: Expression): Value | undefined => {
    const id = tryConvert(reader.value(expression), STRING);
    const isUsable = id?.kind === "unknown" || (id?.kind === "string" && id.value !== "");
    if (isUsable && !isSensitive(id) && !isEphemeral(id)) return id;
    return reader.reject(name, expression, `${name} takes a string that is neither empty nor secret.`);
  };

  return {
    name: read("name", notEmpty),
    type: read("type", matching(TYPE_TOKEN, 'a token such as "acme:index:Network"')),
    parent: read("parent", reader.resource),
    version: read("version", matching(EXACT_VERSION, 'an exact version such as "6.2.0"'))?.replace(/^v/, ""),
    pluginDownloadUrl: read("plugin_download_url", reader.text),
    existingId: read("read_id", existingId) ?? read("exists_id", existingId),
    engine: {
      protect: read("protect", reader.bool),
      retainOnDelete: read("retain_on_delete", reader.bool),
      deletedWith: read("deleted_with", reader.resource)?.urn,
      replaceWith: read("replace_with", (name, expression) => urnsOf(reader.resources(name, expression))),
      replacementTrigger: read("replacement_trigger", (_, expression) => reader.value(expression)),
      replaceOnChanges: read("replace_on_changes", paths),
      hideDiffs: read("hide_diffs", paths),
      additionalSecretOutputs: read("additional_secret_outputs", paths)?.map(topLevelName),
      importId: read("import_id", notEmpty),
      aliases: read("aliases", (_, expression) => readAliases(expression, reader)),
      envVarMappings: read("env_var_mappings", reader.textMap),
      hooks: read("hooks", (_, expression) => readHooks(expression, reader)),
    },
  };
}

/** The engine makes only whole outputs secret, and would pass over a longer path in silence. */
function topLevelName(path: string): string {
  return /^[^.[]+/.exec(path)?.[0] ?? path;
}

const ALIAS_TEXTS = new Map([
  ["name", "name"],
  ["type", "type"],
  ["stack", "stack"],
  ["project", "project"],
  ["parent_urn", "parentUrn"],
]);

function readAliases(expression: Expression, reader: ArgumentReader): Alias[] | undefined {
  const list = reader.value(expression);
  if (list.kind === "null" || list.kind === "unknown") return reader.plain("aliases", expression, DYNAMIC) && [];
  const aliases = isSequence(list) ? list.items.map(readAlias) : [undefined];
  if (aliases.every((alias) => alias !== undefined)) return aliases.flat();
  return reader.reject(
    "aliases",
    expression,
    "aliases takes a list of old names, URNs or objects, none of them secret.",
    `An object may have ${[...ALIAS_TEXTS.keys()].join(", ")}, parent (a resource) and no_parent.`,
  );
}

/** Gives none for an alias that is not known yet, and undefined for a wrong one. */
function readAlias(value: Value): Alias[] | undefined {
  if (isSecret(value.marks)) return undefined;
  if (value.kind === "unknown" || value.kind === "null") return [];
  if (value.kind === "string") return [value.value.startsWith("urn:pulumi:") ? value.value : { name: value.value }];
  if (!isMapping(value)) return undefined;
  const alias: Record<string, string | boolean> = {};
  for (const [key, item] of value.entries) {
    const field = ALIAS_TEXTS.get(key);
    if (item.kind === "unknown") return [];
    if (field && item.kind === "string" && !isSecret(item.marks)) alias[field] = item.value;
    else if (key === "parent" && item.kind === "object" && item.resource) alias.parentUrn = item.resource.urn;
    else if (key === "no_parent" && item.kind === "bool") alias.noParent = item.value;
    else if (item.kind !== "null") return undefined;
  }
  return [alias];
}

const HOOK_MOMENTS: ReadonlyMap<string, HookMoment> = new Map([
  ["before_create", "beforeCreate"],
  ["after_create", "afterCreate"],
  ["before_update", "beforeUpdate"],
  ["after_update", "afterUpdate"],
  ["before_delete", "beforeDelete"],
  ["after_delete", "afterDelete"],
  ["on_error", "onError"],
]);

function readHooks(expression: Expression, reader: ArgumentReader): ResourceOptions["hooks"] {
  const given = reader.plain("hooks", expression, mapType(listType(STRING)));
  if (!given || !isMapping(given)) return undefined;
  const hooks: { [Moment in HookMoment]?: string[] } = {};
  for (const [name, list] of given.entries) {
    const moment = HOOK_MOMENTS.get(name);
    const hint = didYouMean(name, HOOK_MOMENTS.keys()) ?? `It takes ${[...HOOK_MOMENTS.keys()].join(", ")}.`;
    if (!moment) return reader.reject("hooks", expression, `There are no "${name}" hooks.`, hint);
    hooks[moment] = [...membersOf(list)].flatMap((item) => (item.kind === "string" ? [item.value] : []));
  }
  return hooks;
}
