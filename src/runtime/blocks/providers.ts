import type { Binding } from "../../check/bindings.ts";
import type { NodeOf } from "../../check/graph/node.ts";
import type { Properties } from "../../engine/monitor.ts";
import { evaluateArguments } from "../../schema/evaluate-arguments.ts";
import { nullValue } from "../../values/build.ts";
import type { Value } from "../../values/value.ts";
import { evaluateAt } from "../core/evaluation.ts";
import { combine, expand } from "../core/expansion.ts";
import { nameInState } from "../core/logical-names.ts";
import type { Member } from "../core/members.ts";
import { type ModuleInstance, type NodeResult, sourcesOf } from "../core/module-instance.ts";
import { resourceValue } from "../core/resource-value.ts";
import type { Site } from "../core/site.ts";
import { NO_UPSTREAM, upstreamOf } from "../core/upstream.ts";
import { ArgumentReader } from "./registration/argument-reader.ts";
import { readOptions } from "./registration/options.ts";
import { pluginFor } from "./registration/plugin.ts";
import { asProvider, providerValue, rangeOf } from "./registration/provider-choice.ts";
import type { Request } from "./registration/register.ts";
import { register } from "./registration/register.ts";
import type { ManagedType } from "./resource-types/resource-type.ts";
import { resourceTypeOf } from "./resource-types/table.ts";

type ProviderSite = Site & { readonly node: NodeOf<"provider">; readonly member: Member };

/** The inputs of each `provider` block that a run has evaluated, by its logical name. */
export class ProviderArguments {
  readonly byName = new Map<string, Properties>();
}

/** Registers a `provider` block. Its value is the provider resource, or with `for_each` an object of them. */
export async function configureProvider(instance: ModuleInstance, node: NodeOf<"provider">): Promise<NodeResult> {
  const binding = instance.run.program.bindings.get(node);
  const type = binding && resourceTypeOf(instance.run, node);
  if (!binding || type?.role !== "managed") return { value: nullValue(), upstream: NO_UPSTREAM };
  const { forEach } = node.provider;
  const expansion = await expand({ instance, node }, forEach && { kind: "for_each", expression: forEach });
  const values = await instance.run.each(expansion.members, node.range, (member) =>
    registerProvider({ instance, node, member }, binding, type),
  );
  return { value: combine(instance.run, expansion, values), upstream: NO_UPSTREAM };
}

async function registerProvider(site: ProviderSite, binding: Binding, type: ManagedType): Promise<Value> {
  const { instance, node, member } = site;
  const { run } = instance;
  const { provider } = node;
  const { values, inputs, options } = await evaluateAt(site, (scope, diagnostics) => {
    const ignore = binding.topLevelOptions;
    const values = evaluateArguments(provider.arguments, type.inputs, scope, diagnostics, { ignore });
    const options = readOptions(binding.options, new ArgumentReader(run, scope, diagnostics), type.path);
    return { values, options, inputs: type.toInputs(values, provider.arguments, site, diagnostics) };
  });
  const name = nameInState(instance, { name: provider.alias ?? provider.name, key: member.key }, options.name);
  run.state(ProviderArguments).byName.set(name, inputs);
  await instance.container;

  const request: Request = {
    ...(await pluginFor(run, type.package, options, undefined)),
    ...options.engine,
    type: type.token,
    name,
    kind: "custom",
    parent: options.parent,
    inputs,
    upstream: upstreamOf(sourcesOf(instance, node), values.values()),
  };
  const { registered, identity } = await (type.register ?? register)(site, request, {
    source: provider.arguments,
    ignored: [],
  });
  return resourceValue(await type.toAttributes({ site, registered, values, inputs }), identity);
}

/** Evaluates one entry of a module call's `providers`, in the caller. */
export async function passProvider(instance: ModuleInstance, node: NodeOf<"passedProvider">): Promise<NodeResult> {
  const { caller, address, run } = instance;
  if (!caller) throw new Error("The root module was passed a provider");
  return evaluateAt({ ...caller, node, address }, (scope, diagnostics) => {
    const reader = new ArgumentReader(run, scope, diagnostics);
    const value = providerValue(caller.instance, node.choice, reader);
    asProvider(value, rangeOf(node.choice), reader);
    return { value, upstream: NO_UPSTREAM };
  });
}
