import type { Binding } from "../../check/bindings.ts";
import { bindProvider, isBuiltInProvider } from "../../check/bindings.ts";
import type { NodeOf } from "../../check/graph/node.ts";
import { providerKey } from "../../config/blocks/provider-choice.ts";
import { identityOf } from "../../engine/decode.ts";
import type { Properties } from "../../engine/monitor.ts";
import { evaluateArguments } from "../../schema/evaluate-arguments.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import { nullValue } from "../../values/build.ts";
import { isMapping } from "../../values/inspect.ts";
import { withMarks } from "../../values/marking.ts";
import type { ResourceIdentity } from "../../values/marks.ts";
import type { Value } from "../../values/value.ts";
import { evaluateAt } from "../core/evaluation.ts";
import { combine, expand } from "../core/expansion.ts";
import { nameInState, withoutKeys } from "../core/logical-names.ts";
import type { Member } from "../core/members.ts";
import { type ModuleInstance, type NodeResult, sourcesOf } from "../core/module-instance.ts";
import { identityIn, resourceValue } from "../core/resource-value.ts";
import type { Site } from "../core/site.ts";
import { reportAt } from "../core/site.ts";
import { LEFT_OUT, NO_UPSTREAM, upstreamOf } from "../core/upstream.ts";
import { ArgumentReader } from "./registration/argument-reader.ts";
import { LEFT_OUT_RESULT } from "./registration/left-out.ts";
import { readOptions } from "./registration/options.ts";
import { packageServedBy, pluginFor } from "./registration/plugin.ts";
import { PriorState } from "./registration/prior-state.ts";
import { asProvider, providerValue, rangeOf } from "./registration/provider-choice.ts";
import type { Request } from "./registration/register.ts";
import { register } from "./registration/register.ts";
import { Registrations } from "./registration/registrations.ts";
import type { ManagedType } from "./resource-types/resource-type.ts";
import { withBehaviour } from "./resource-types/table.ts";

type ProviderSite = Site & { readonly node: NodeOf<"provider">; readonly member: Member };

/** The inputs of each `provider` block that a run has evaluated, by its logical name. */
export class ProviderArguments {
  readonly byName = new Map<string, Properties>();
}

/** Registers a `provider` block. Its value is the provider resource, or with `for_each` an object of them. */
export async function configureProvider(instance: ModuleInstance, node: NodeOf<"provider">): Promise<NodeResult> {
  const given = givenByCaller(instance, node);
  if (given && identityIn(given)) return { value: given, upstream: NO_UPSTREAM };
  const binding = instance.run.program.bindings.get(node) ?? (await bindIfStillNeeded(instance, node));
  const type = binding && withBehaviour(instance.run, binding.type);
  if (!binding || type?.role !== "managed") return { value: nullValue(), upstream: NO_UPSTREAM };
  const { forEach } = node.provider;
  const expansion = await expand({ instance, node }, forEach && { kind: "for_each", expression: forEach });
  const values = await instance.run.each(expansion.members, node.range, (member) =>
    registerProvider({ instance, node, member }, binding, type),
  );
  return { value: combine(instance.run, expansion, values), upstream: NO_UPSTREAM };
}

function givenByCaller({ run, caller }: ModuleInstance, { provider }: NodeOf<"provider">): Value | undefined {
  return caller ? undefined : run.settings.packaged?.providers?.get(providerKey(provider));
}

/** The arguments that a packaged module's caller lays over those of a block. */
function argumentsFromCaller({ instance, node }: ProviderSite, { inputs }: ManagedType): [string, Value][] {
  const given = givenByCaller(instance, node);
  if (!given) return [];
  if (!isMapping(given)) return Array.from(inputs.properties.keys(), (name) => [name, given]);
  return Array.from(given.entries, ([name, value]) => [name, withMarks(value, given.marks)]);
}

/** A block that the program no longer uses has the settings with which its last resources are to be deleted. */
async function bindIfStillNeeded(instance: ModuleInstance, node: NodeOf<"provider">): Promise<Binding | undefined> {
  const { run } = instance;
  const { alias, name } = node.provider;
  if (run.pass !== "deploy" || isBuiltInProvider(name)) return undefined;
  await instance.container;
  const prior = [...(await run.state(PriorState).atHand()).values()];
  const isServed = (provider: ResourceIdentity): boolean =>
    prior.some(({ urn, details }) =>
      details
        ? details.provider?.startsWith(`${provider.urn}::`)
        : identityOf(urn).type.startsWith(`${packageServedBy(provider)}:`),
    );
  const logicalName = nameInState(instance, { name: alias ?? name }, undefined);
  const isNeeded = prior
    .map(({ urn }) => identityOf(urn))
    .some(
      (each) =>
        packageServedBy(each) !== undefined && withoutKeys(each.name) === withoutKeys(logicalName) && isServed(each),
    );
  if (!isNeeded) return undefined;
  const diagnostics: Diagnostic[] = [];
  const binding = await bindProvider(node, run.program.packages, diagnostics);
  reportAt({ instance, node }, diagnostics);
  return binding;
}

async function registerProvider(site: ProviderSite, binding: Binding, type: ManagedType): Promise<Value> {
  const { instance, node, member } = site;
  const { run } = instance;
  const { provider } = node;
  const { values, inputs, options } = await evaluateAt(site, (scope, diagnostics) => {
    const ignore = binding.topLevelOptions;
    const values = evaluateArguments(provider.arguments, type.inputs, scope, diagnostics, { ignore });
    for (const [name, value] of argumentsFromCaller(site, type)) values.set(name, value);
    const options = readOptions(binding.options, new ArgumentReader(run, scope, diagnostics), type.path);
    return { values, options, inputs: type.toInputs(values, provider.arguments, site, diagnostics) };
  });
  const name = nameInState(instance, { name: provider.alias ?? provider.name, key: member.key }, options.name);
  run.state(ProviderArguments).byName.set(name, inputs);
  await instance.container;

  const upstream = upstreamOf(sourcesOf(instance, node), values.values());
  // The engine would store a provider that depends on a resource which the stack does not have.
  const { skipped } = run.state(Registrations);
  if (upstream.has(LEFT_OUT) || [...upstream].some((resource) => skipped.has(resource))) return LEFT_OUT_RESULT.value;
  const request: Request = {
    ...(await pluginFor(run, type.package, options, undefined)),
    ...options.engine,
    type: type.token,
    name,
    kind: "custom",
    parent: options.parent,
    inputs,
    upstream,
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
