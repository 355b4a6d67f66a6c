// What the engine would have stored of each adopted resource, had it created the resource itself.

import { randomUUID } from "node:crypto";
import { TERRAFORM_DATA } from "../check/built-in-types.ts";
import type { CheckpointResource } from "../engine/checkpoint.ts";
import { checkpointProperties, checkpointValue } from "../engine/checkpoint.ts";
import { standingIn } from "../engine/driver/outputs.ts";
import { isDriverForm } from "../engine/driver/properties.ts";
import type { Properties, Registration } from "../engine/monitor.ts";
import { drivenProvider } from "../packages/driver.ts";
import { encodeDynamic } from "../runtime/blocks/resource-types/dynamic-value.ts";
import { stackUrn, urnUnder } from "../runtime/core/urn.ts";
import { withoutTypeTag } from "../terraform/state-file.ts";
import { nullValue, stringValue, tupleValue } from "../values/build.ts";
import { isWhollyKnown } from "../values/inspect.ts";
import { isSensitive, withMarks } from "../values/marking.ts";
import { SENSITIVE } from "../values/marks.ts";
import { areIdentical, memberAt } from "../values/paths.ts";
import type { Value } from "../values/value.ts";
import type { Ordered } from "./dependency-order.ts";
import { drivenSettings, withoutHostNote } from "./driven-properties.ts";
import type { ReplaySettings } from "./replay.ts";
import { type Declared, isProvider } from "./replay.ts";
import { areWhollyKnown, knownAmong, type StoredProperties } from "./stored-properties.ts";

type Plugin = Declared["plugin"];
type Options = Pick<CheckpointResource, "protect" | "retainOnDelete" | "replaceWith" | "propertyDependencies">;

/** `outputs` are those of the stack and its modules, by URN. */
export function checkpointEntries(
  ordered: readonly Ordered[],
  outputs: ReadonlyMap<string, Properties>,
  settings: ReplaySettings,
): CheckpointResource[] {
  const entries: CheckpointResource[] = [];
  /** The ID of each provider so far, by URN. */
  const providerIds = new Map<string, string>();
  const addProvider = (
    entry: Pick<CheckpointResource, "urn" | "type" | "parent" | "dependencies">,
    plugin: Plugin,
    inputs: Properties,
  ): void => {
    const id = randomUUID();
    providerIds.set(entry.urn, id);
    entries.push({ ...entry, custom: true, id, ...providerProperties(plugin, inputs) });
  };
  const providerOf = ({ type: token, plugin, provider }: Declared): string => {
    const packageName = token.split(":", 1)[0] ?? "";
    const type = `pulumi:providers:${packageName}`;
    const urn = provider ?? urnUnder(stackUrn(settings.project, settings.stack), [type], defaultProviderName(plugin));
    if (!providerIds.has(urn)) addProvider({ urn, type }, plugin, defaultSettings(packageName, plugin, settings));
    return `${urn}::${providerIds.get(urn)}`;
  };

  const present = new Map<string, Options>();
  for (const { resource, dependencies } of ordered) {
    const { urn, type, parent, plugin, inputs, stored, registration } = resource;
    const options = optionsOf(registration, present);
    const common = { urn, type, parent, dependencies, ...options };
    if (isProvider(resource)) addProvider(common, plugin, knownAmong(inputs));
    else if (stored) entries.push({ ...common, provider: providerOf(resource), ...objectOf(resource, stored) });
    else {
      const own = knownAmong(outputs.get(urn) ?? new Map());
      entries.push({
        ...common,
        custom: false,
        inputs: checkpointProperties(knownAmong(inputs)),
        outputs: checkpointProperties(own),
      });
    }
    if (!present.has(urn)) present.set(urn, options);
  }
  const now = new Date().toISOString();
  return entries.map((entry) => ({ ...entry, created: now, modified: now }));
}

/** The options that count under `pulumi destroy`, which runs no program. `present` has earlier resources'. */
function optionsOf(registration: Registration | undefined, present: ReadonlyMap<string, Options>): Options {
  const inherited = present.get(registration?.parent ?? "");
  const byProperty = Array.from(registration?.propertyDependencies ?? [], ([name, urns]) => [
    name,
    urns.filter((urn) => present.has(urn)),
  ]);
  return {
    protect: registration?.protect ?? inherited?.protect,
    retainOnDelete: registration?.retainOnDelete ?? inherited?.retainOnDelete,
    replaceWith: registration?.replaceWith?.filter((urn) => present.has(urn)),
    propertyDependencies: Object.fromEntries(byProperty),
  };
}

function objectOf(resource: Declared, stored: StoredProperties): Omit<CheckpointResource, "urn" | "type"> {
  const { instance, registration } = resource;
  const secrets = registration?.additionalSecretOutputs ?? [];
  const outputs = new Map(
    Array.from(stored.outputs, ([name, value]) => [
      name,
      withMarks(value, secrets.includes(name) ? SENSITIVE : undefined),
    ]),
  );
  const trigger = triggerOf(resource);
  return {
    custom: true,
    id: stored.id,
    inputs: checkpointProperties(inputsOf(resource, stored)),
    outputs: checkpointProperties(outputs),
    replacementTrigger: trigger && checkpointValue(trigger),
    taint: instance?.isTainted && !standingIn(outputs).isTainted,
    delete: instance?.isDeposed,
  };
}

/** The program's inputs serve only where they cannot hide an edit that Terraform has not applied. */
function inputsOf({ type, inputs, instance, registration }: Declared, stored: StoredProperties): Properties {
  if (!instance) return knownAmong(inputs);
  if (type === TERRAFORM_DATA.token)
    return new Map([["input", markedAs(inputs.get("input"), stored.outputs.get("input") ?? nullValue())]]);
  // The driver compares a block with its outputs. It reads stored inputs only to guess what a replacement takes along.
  const isWhole = registration && isDriverForm(inputs) && areWhollyKnown(inputs);
  return isWhole ? withoutHostNote(inputs) : stored.inputs;
}

/**
 * The stored value, secret just where the written one is if they are equal. To the engine, other marks are a change.
 */
function markedAs(written: Value | undefined, stored: Value): Value {
  if (!written || !isSensitive(written)) return stored;
  return areIdentical(written, stored) ? written : withMarks(stored, SENSITIVE);
}

/** The program's trigger is computed from the state, but for `triggers_replace`, which the state has itself. */
function triggerOf({ type, instance, registration }: Declared): Value | undefined {
  const written = registration?.replacementTrigger;
  const known = (value: Value | undefined): Value | undefined => (value && isWhollyKnown(value) ? value : undefined);
  if (type !== TERRAFORM_DATA.token || !instance) return known(written);
  // A `null_resource` that is being moved calls it `triggers`.
  const stored =
    instance.attributes?.get("triggers") ?? withoutTypeTag(instance.attributes?.get("triggers_replace") ?? nullValue());
  const before = markedAs(memberAt(written, 0), encodeDynamic(stored));
  return tupleValue([before, known(memberAt(written, 1)) ?? nullValue()]);
}

/** As the engine names it. Under another name it would be made anew, which changes no resource. */
function defaultProviderName(plugin: Plugin): string {
  const version = plugin?.parameterization?.version ?? plugin?.version;
  return version ? `default_${version.replace(/[.+-]/g, "_")}` : "default";
}

/** What the stack's config says of a package. The driver takes that as it is, too. */
function defaultSettings(packageName: string, plugin: Plugin, { config }: ReplaySettings): Properties {
  const prefix = `${packageName}:`;
  const own = packageName === "pulumi" ? [] : [...config].filter(([key]) => key.startsWith(prefix));
  const settings = new Map(
    own.map(([key, text]) => [key.slice(prefix.length), withMarks(stringValue(text), SENSITIVE)]),
  );
  const release = drivenProvider({ name: "", ...plugin });
  return release && settings.size === 0 ? drivenSettings(settings, release) : settings;
}

/** The engine keeps among a provider's inputs which plugin to start. */
function providerProperties(plugin: Plugin, settings: Properties): Pick<CheckpointResource, "inputs" | "outputs"> {
  const { name, version, downloadUrl, parameterization } = plugin ?? {};
  const outputs = { ...checkpointProperties(settings), version: parameterization?.version ?? version };
  const parameter = parameterization && {
    name,
    version,
    parameterization: Buffer.from(parameterization.value).toString("base64"),
  };
  const internal = (parameter || downloadUrl) && { ...parameter, pluginDownloadURL: downloadUrl };
  return { outputs, inputs: { ...outputs, __internal: internal || undefined } };
}
