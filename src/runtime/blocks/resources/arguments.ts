import type { PathTranslator } from "../../../check/block-type.ts";
import { bindingOf } from "../../../check/checked-program.ts";
import type { Arguments, Resource } from "../../../config/model.ts";
import type { Properties } from "../../../engine/monitor.ts";
import type { Scope } from "../../../eval/scope.ts";
import { evaluateArguments } from "../../../schema/evaluate-arguments.ts";
import { pulumiPath } from "../../../schema/paths.ts";
import type { ObjectShape } from "../../../schema/shape.ts";
import { type Diagnostic, error } from "../../../syntax/diagnostic.ts";
import { objectValue } from "../../../values/build.ts";
import { isEphemeral } from "../../../values/marking.ts";
import type { Value } from "../../../values/value.ts";
import { explicitUpstream } from "../../core/depends-on.ts";
import { nameInState } from "../../core/logical-names.ts";
import { originsOf, type Upstream, unionOf, upstreamOf } from "../../core/upstream.ts";
import { rangeOfArgument } from "../registration/argument-range.ts";
import { ArgumentReader } from "../registration/argument-reader.ts";
import { type Options, readOptions } from "../registration/options.ts";
import { type ChosenProviders, chooseProviders } from "../registration/provider-choice.ts";
import type { ResourceSite } from "../registration/resource-site.ts";
import type { Attributes, ResourceType } from "../resource-types/resource-type.ts";
import { resourceTypeOf } from "../resource-types/table.ts";

/** What one instance of a `resource` or `data` block says, evaluated. */
export interface InstanceArguments {
  /** Its logical name. */
  readonly name: string;
  readonly source: Arguments;
  readonly values: Attributes;
  readonly inputs: Properties;
  readonly options: Options;
  readonly providers: ChosenProviders;
  readonly upstream: Upstream;
  /** The part of `upstream` that `depends_on` asks for. */
  readonly explicitUpstream: Upstream;
}

export function readInstance(
  site: ResourceSite,
  sources: readonly Upstream[],
  scope: Scope,
  diagnostics: Diagnostic[],
): InstanceArguments {
  const { instance, node, member, step } = site;
  const { run } = instance;
  const { resource } = node;
  const type = resourceTypeOf(run, node);
  const { arguments: source, options: givenOptions, topLevelOptions } = bindingOf(run.program, node);
  const reader = new ArgumentReader(run, scope, diagnostics);

  const ignore = type.deferred ? new Set([...topLevelOptions, ...type.deferred]) : topLevelOptions;
  const values = evaluateArguments(source, type.inputs, scope, diagnostics, { ignore });
  if (!source.blocks.some(({ name }) => name === "timeouts")) addTimeouts(values, resource, type.inputs, reader);
  const inputs = type.toInputs(values, source, site, diagnostics);
  rejectEphemeral(storedValues(type, values, inputs), source, diagnostics);
  const translate: PathTranslator =
    type.role === "managed" ? type.path : (path, found) => pulumiPath(path, [type.outputs], found);
  const options = readOptions(givenOptions, reader, translate);
  const explicit = explicitUpstream(site, resource.dependsOn, scope);
  const used = [...values.values(), member.eachValue];
  const providers = chooseProviders(site, reader);
  // State links a resource to its provider already, so naming one in `provider` adds no dependency.
  const referred = sources.filter((source) => !(source.size === 1 && providers.own && source.has(providers.own)));
  return {
    name: nameInState(instance, step, options.name),
    source,
    values,
    inputs,
    options,
    providers,
    upstream: unionOf([instance.inherited.upstream, upstreamOf(referred, used), originsOf(values.values()), explicit]),
    explicitUpstream: explicit,
  };
}

/** A bridged provider that has a `timeouts` input ignores the engine's custom timeouts, so it is given them as that. */
function addTimeouts(
  values: Map<string, Value>,
  { timeouts }: Resource,
  inputs: ObjectShape,
  reader: ArgumentReader,
): void {
  const shape = inputs.properties.get("timeouts")?.shape;
  if (timeouts.size === 0 || shape?.kind !== "object") return;
  const taken = [...timeouts.values()].filter(({ name }) => shape.properties.has(name));
  values.set("timeouts", objectValue(taken.map(({ name, expression }) => [name, reader.value(expression)])));
}

/** The arguments that may hold no ephemeral value. */
function storedValues(type: ResourceType, values: Attributes, inputs: Properties): Attributes {
  if (type.category === "provider" || type.category === "ephemeral resource") return new Map();
  if (type.implementation.kind === "driver") return (type.role === "managed" && type.storedPart?.(inputs)) || values;
  // By convention a write-only argument ends in `_wo`. A Pulumi package then stores its value as a secret.
  return new Map([...values].filter(([name]) => !name.endsWith("_wo")));
}

function rejectEphemeral(values: Attributes, source: Arguments, diagnostics: Diagnostic[]): void {
  for (const [name, value] of values) {
    if (!isEphemeral(value)) continue;
    const detail = `${name} is kept in state, so it cannot hold an ephemeral value.`;
    const hint = "Use ephemeralasnull(), or make the value sensitive instead: it is then encrypted in state.";
    diagnostics.push(error("Invalid use of an ephemeral value", detail, rangeOfArgument(source, name), hint));
  }
}
