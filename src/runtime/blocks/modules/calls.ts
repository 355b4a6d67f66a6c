import type { ModuleGraph, NodeOf } from "../../../check/graph/node.ts";
import type { ModuleCall } from "../../../config/model.ts";
import type { Properties } from "../../../engine/monitor.ts";
import { nullValue } from "../../../values/build.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import { explicitUpstream } from "../../core/depends-on.ts";
import { evaluateAt } from "../../core/evaluation.ts";
import type { Eventual } from "../../core/eventual.ts";
import { expand } from "../../core/expansion.ts";
import { nameInState } from "../../core/logical-names.ts";
import type { Member } from "../../core/members.ts";
import { type Inherited, type ModuleInstance, type NodeResult, sourcesOf } from "../../core/module-instance.ts";
import { Halted } from "../../core/run.ts";
import type { Site } from "../../core/site.ts";
import { type Upstream, unionOf, upstreamOf } from "../../core/upstream.ts";
import { MODULE_TYPE } from "../../core/urn.ts";
import { formerNames } from "../refactoring/aliases.ts";
import { ArgumentReader } from "../registration/argument-reader.ts";
import { type Options, readOptions } from "../registration/options.ts";
import { register } from "../registration/register.ts";
import { leaveUnexpanded } from "../registration/unexpanded.ts";
import { goHostType } from "./go-host-type.ts";
import { componentInputs, passedProviders } from "./inputs.ts";

/** Makes an instance of the called module for each member of the call. The scheduler starts them. */
export async function expandModuleCall(instance: ModuleInstance, node: NodeOf<"expansion">): Promise<NodeResult> {
  const { call } = node;
  const site = { instance, node };
  const graph = instance.graph.children.get(call.name);
  if (!graph) throw new Error(`${node.label} has no module`);

  const expansion = await expand(site, call.repetition);
  if (!expansion.known && call.repetition) await leaveUnexpanded(site, { name: call.name }, call.repetition);
  const sources = sourcesOf(instance, node);
  const settings = await instance.run.each(expansion.members, node.range, (member) =>
    readCall({ instance, node, member }, call, sources),
  );
  const instances = settings.map((each) => instantiate(each, graph));
  return { value: nullValue(), upstream: unionOf(sources), called: { expansion, instances } };
}

interface CallSettings {
  readonly site: Site & { readonly member: Member };
  readonly call: ModuleCall;
  readonly options: Options;
  readonly inherited: Inherited;
}

function readCall(site: CallSettings["site"], call: ModuleCall, sources: readonly Upstream[]): Eventual<CallSettings> {
  const outer = site.instance.inherited;
  return evaluateAt(site, (scope, diagnostics) => {
    const reader = new ArgumentReader(site.instance.run, scope, diagnostics);
    const ignored = reader.paths("ignore_changes", call.lifecycle.ignoreChanges);
    const dependsOn = unionOf([outer.dependsOn, explicitUpstream(site, call.dependsOn, scope)]);
    const inherited: Inherited = {
      upstream: unionOf([outer.upstream, upstreamOf(sources, [site.member.eachValue]), dependsOn]),
      dependsOn,
      preventDestroy: reader.bool("prevent_destroy", call.lifecycle.preventDestroy) || outer.preventDestroy,
      ignoreChanges: ignored === "all" || outer.ignoreChanges === "all" ? "all" : outer.ignoreChanges.concat(ignored),
    };
    return { site, call, options: readOptions(call.options, reader), inherited };
  });
}

function instantiate(settings: CallSettings, graph: ModuleGraph): ModuleInstance {
  const { site, call, options, inherited } = settings;
  const { run, address } = site.instance;
  const step = { name: call.name, key: site.member.key };
  const name = nameInState(site.instance, step, options.name);
  // Deferred, because the component's inputs come from the instance, which the scheduler has yet to start.
  const container = site.instance.container.then(async () => {
    if (!(await site.instance.outcomes[site.node.slot])) throw new Halted();
    return registerComponent(settings, name, await componentInputs(inner), await passedProviders(inner));
  });
  const inner: ModuleInstance = {
    run,
    graph,
    address: [...address, step],
    caller: { instance: site.instance, member: site.member },
    namePrefix: `${name}.`,
    container,
    inherited,
    functions: site.instance.functions,
    outcomes: [],
    results: [],
  };
  run.attempt(() => container, call.range);
  return inner;
}

async function registerComponent(
  settings: CallSettings,
  name: string,
  inputs: Properties,
  providers: ReadonlyMap<string, string>,
): Promise<ResourceIdentity> {
  const { site, call, options, inherited } = settings;
  const { instance } = site;
  const type = options.type ?? MODULE_TYPE;
  const source = instance.graph.tree.children.get(call.name)?.source;
  const step = { name: call.name, key: site.member.key };
  const moved = await formerNames(site, step, { type, options, isEnabled: call.repetition?.kind === "enabled" });
  const formerTypes = options.type === undefined && source !== undefined ? [{ type: goHostType(source) }] : [];
  const { identity } = await register(site, {
    type,
    name,
    ...options.engine,
    kind: "component",
    parent: options.parent,
    inputs,
    providers,
    upstream: inherited.upstream,
    aliases: [...(options.engine.aliases ?? []), ...moved, ...formerTypes],
  });
  return identity;
}
