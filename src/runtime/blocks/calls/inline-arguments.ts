// The arguments of a data source or a method that is called in an expression, and not by a block.
import { FunctionError } from "../../../functions/function.ts";
import { didYouMean } from "../../../syntax/suggest.ts";
import { isMapping, isSequence } from "../../../values/inspect.ts";
import { withMarks } from "../../../values/marking.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import type { Value } from "../../../values/value.ts";
import { identityIn } from "../../core/resource-value.ts";
import { packageServedBy } from "../registration/plugin.ts";

export interface InlineOptions {
  readonly provider?: ResourceIdentity;
  readonly parent?: ResourceIdentity;
  readonly dependsOn: readonly ResourceIdentity[];
  readonly version?: string;
  readonly pluginDownloadUrl?: string;
}

const OPTION_NAMES = ["provider", "parent", "depends_on", "version", "plugin_download_url"];

/** The attributes of the argument at a position, which may be left out. Undefined while it is unknown. */
export function objectArgument(args: readonly Value[], position: number): Map<string, Value> | undefined {
  const given = args[position];
  if (given?.kind === "unknown") return undefined;
  if (!given || given.kind === "null") return new Map();
  if (!isMapping(given)) throw new FunctionError('This must be an object, such as { name = "web" }.', position);
  return new Map(Array.from(given.entries, ([name, value]) => [name, withMarks(value, given.marks)]));
}

/** Reads the options in the argument at a position. Undefined while one of them is unknown. */
export function inlineOptions(args: readonly Value[], position: number): InlineOptions | undefined {
  const given = objectArgument(args, position);
  const present = new Map([...(given ?? [])].filter(([, value]) => value.kind !== "null"));
  const reject = (message: string): never => {
    throw new FunctionError(message, position);
  };
  for (const name of present.keys()) {
    if (!OPTION_NAMES.includes(name))
      reject(didYouMean(name, OPTION_NAMES) ?? `The options are ${OPTION_NAMES.join(", ")}.`);
  }
  const listed = present.get("depends_on");
  const dependencies = listed && isSequence(listed) ? listed.items : listed ? [listed] : [];
  if (!given || [...present.values(), ...dependencies].some(({ kind }) => kind === "unknown")) return undefined;
  const resource = (name: string, value: Value | undefined): ResourceIdentity | undefined =>
    value && (identityIn(value) ?? reject(`${name} takes a whole resource.`));
  const text = (name: string): string | undefined => {
    const value = present.get(name);
    return (
      value &&
      (value.kind === "string" && !value.marks?.sensitive
        ? value.value
        : reject(`${name} takes a string that is not secret.`))
    );
  };
  const provider = resource("provider", present.get("provider"));
  if (provider && packageServedBy(provider) === undefined) reject("provider takes a pulumi_providers_ resource.");
  return {
    provider,
    parent: resource("parent", present.get("parent")),
    dependsOn: dependencies.flatMap((value) => resource("depends_on", value) ?? []),
    version: text("version"),
    pluginDownloadUrl: text("plugin_download_url"),
  };
}
