import { LABELS } from "../../../check/graph/labels.ts";
import { type GraphNode, type NodeOf, needsOf } from "../../../check/graph/node.ts";
import { objectValue, unknownValue } from "../../../values/build.ts";
import { withMarks } from "../../../values/marking.ts";
import { comingFrom, type ResourceIdentity } from "../../../values/marks.ts";
import type { Value } from "../../../values/value.ts";
import { combine } from "../../core/expansion.ts";
import { allSucceed, type ModuleInstance, type NodeResult, resultOf } from "../../core/module-instance.ts";
import { Halted } from "../../core/run.ts";
import { type Upstream, unionOf } from "../../core/upstream.ts";
import { outputsOf } from "../outputs.ts";

/** Collects one output from each instance of a module call, or all of them once the instances are done. */
export async function gatherModuleValue(instance: ModuleInstance, node: NodeOf<"moduleValue">): Promise<NodeResult> {
  const { run, graph } = instance;
  const expansionNode = graph.byLabel.get(LABELS.expansion(node.call.name));
  const started = expansionNode && resultOf(instance, expansionNode);
  if (!started?.called) throw new Error(`${node.label} has no instances to read`);

  const { expansion, instances } = started.called;
  const values: Value[] = [];
  const upstreams: Upstream[] =
    instances.length === 0 ? [started.upstream, await upstreamOfArguments(instance, node)] : [];
  const finishing = node.output === undefined ? instances.map((inner) => finishLater(inner, node)) : [];
  for (const [position, inner] of instances.entries()) {
    if (!(await (finishing[position] ?? allSucceed(inner, node.gathers)))) throw new Halted();
    values.push(node.output === undefined ? await wholeValue(inner) : partValue(inner, node, node.output));
    upstreams.push(inner.inherited.upstream);
    for (const gathered of node.gathers) {
      if (gathered.kind !== "provider") upstreams.push(resultOf(inner, gathered).upstream);
    }
  }
  // What a module gives can hang on its variables' values, which validation leaves out.
  const isOpen = run.pass === "validate" || graph.children.get(node.call.name)?.tree.isLeftOut;
  const value = isOpen ? unknownValue() : combine(run, expansion, values);
  return { value, upstream: unionOf(upstreams) };
}

/** With no instances, what comes after a module still comes after the arguments that lead to what it reads. */
async function upstreamOfArguments(instance: ModuleInstance, node: NodeOf<"moduleValue">): Promise<Upstream> {
  const needs = argumentSources(node);
  if (!(await allSucceed(instance, needs))) throw new Halted();
  return unionOf(needs.map((need) => resultOf(instance, need).upstream));
}

/** The nodes of the calling module that the gathered ones need, directly or through others in the called module. */
function argumentSources({ graph, gathers }: NodeOf<"moduleValue">): GraphNode[] {
  const found = new Set(gathers);
  const depth = graph.tree.path.length;
  for (const node of found) {
    if (node.graph.tree.path.length > depth) for (const need of needsOf(node)) found.add(need);
  }
  return [...found].filter((node) => node.graph === graph && node.kind !== "provider");
}

/** Tells the engine of an instance's outputs when all in it is done, without waiting for the other instances. */
function finishLater(inner: ModuleInstance, node: NodeOf<"moduleValue">): Promise<boolean> {
  return inner.run.attempt(async () => {
    if (!(await allSucceed(inner, node.gathers))) throw new Halted();
    const { outputs } = inner.graph.tree.module;
    const stored = outputValues(inner).filter(([name]) => !outputs.get(name)?.ephemeral);
    const named = stored.map(([name, value]): [string, Value] => [outputs.get(name)?.logicalName ?? name, value]);
    await inner.run.monitor.registerOutputs((await inner.container).urn, new Map(named));
  }, node.range);
}

function outputValues(inner: ModuleInstance): [string, Value][] {
  return outputsOf(inner).map(([name, result]) => [name, result.value]);
}

function partValue(inner: ModuleInstance, node: NodeOf<"moduleValue">, output: string): Value {
  return objectValue(node.gathers.map((gathered) => [output, resultOf(inner, gathered).value]));
}

async function wholeValue(inner: ModuleInstance): Promise<Value> {
  const component: ResourceIdentity = await inner.container;
  const outputs = outputValues(inner);
  // With an identity, an empty object would travel as a resource reference. Its origin names the component instead.
  return outputs.length > 0 ? objectValue(outputs, component) : withMarks(objectValue([]), comingFrom(component));
}
