import { evaluate } from "../../eval/evaluate.ts";
import { tryConvert } from "../../values/convert.ts";
import { isMapping } from "../../values/inspect.ts";
import { toDouble } from "../../values/number.ts";
import { NUMBER } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { Address, AddressStep } from "../address.ts";
import type { ModuleCall, Repetition, Resource } from "../model.ts";
import { literalKey } from "../traversal.ts";
import type { LoadedTree } from "../tree-loader.ts";

/** The block that one step of an address names, and the module that declares it. */
export interface DeclaredStep {
  readonly step: AddressStep;
  readonly block: ModuleCall | Resource;
  readonly node: LoadedTree;
}

/** The blocks along an address; `absent` if one is not declared, `unsure` if a module on the way is not loaded. */
export function declaredSteps({ modules, resource }: Address, from: LoadedTree): DeclaredStep[] | "absent" | "unsure" {
  const steps: DeclaredStep[] = [];
  let node: LoadedTree | undefined = from;
  for (const step of modules) {
    if (!node?.loaded.isComplete) return "unsure";
    const block = node.loaded.module.moduleCalls.get(step.name);
    if (!block) return "absent";
    steps.push({ step, block, node });
    node = node.children.get(step.name);
  }
  if (!resource) return steps;
  if (!node?.loaded.isComplete) return "unsure";
  const block = node.loaded.module.resources.get(`${resource.type}.${resource.name}`);
  return block ? [...steps, { step: resource, block, node }] : "absent";
}

type InstanceTest = (key: string | number | undefined) => boolean;

const testsByNode = new WeakMap<LoadedTree, Map<Repetition, InstanceTest>>();

/** Whether the instance that a step names is sure to exist, going by the root's values alone. */
export function surelyExists({ step, block: { repetition }, node }: DeclaredStep): boolean {
  const key = step.key && literalKey(step.key);
  if (step.key && key === undefined) return false;
  if (!repetition) return key === undefined;
  const tests = testsByNode.get(node) ?? new Map<Repetition, InstanceTest>();
  const test = tests.get(repetition) ?? instanceTest(repetition.kind, evaluate(repetition.expression, node.scope, []));
  testsByNode.set(node, tests.set(repetition, test));
  return test(key);
}

function instanceTest(kind: Repetition["kind"], value: Value): InstanceTest {
  if (kind === "enabled") return (key) => key === undefined && value.kind === "bool" && value.value;
  if (kind === "count") {
    const count = tryConvert(value, NUMBER);
    return (key) => typeof key === "number" && count?.kind === "number" && key < toDouble(count.value);
  }
  const members =
    value.kind === "set" ? value.items.flatMap((item) => (item.kind === "string" ? [item.value] : [])) : [];
  const keys = new Set(isMapping(value) ? value.entries.keys() : members);
  return (key) => typeof key === "string" && keys.has(key);
}
