import type { ModuleGraph } from "../../../check/graph/node.ts";
import { formatAddress, type InstanceAddress, type Step } from "../../../config/instance-address.ts";
import type { Alias } from "../../../engine/monitor.ts";
import type { Package } from "../../../schema/package.ts";
import { DiagnosticError, error } from "../../../syntax/diagnostic.ts";
import { logicalName, nameInState } from "../../core/logical-names.ts";
import type { ModuleInstance } from "../../core/module-instance.ts";
import type { Site } from "../../core/site.ts";
import { MODULE_TYPE, urnUnder } from "../../core/urn.ts";
import type { Options } from "../registration/options.ts";
import { formerToken } from "./former-type.ts";
import type { FormerAddress } from "./moves.ts";
import { Moves } from "./moves.ts";

export interface Subject {
  /** Its token today. */
  readonly type: string;
  readonly options: Options;
  /** The package of a resource. */
  readonly package?: Package;
  /** Whether the subject is a module with `enabled`, which takes the place of a `count` of one. */
  readonly isEnabled?: boolean;
}

/** The aliases that keep a resource or module through `moved` blocks, and through `count` being added or removed. */
export async function formerNames(site: Site, step: Step, subject: Subject): Promise<Alias[]> {
  const { instance } = site;
  if (instance.run.isAbstract) return [];
  const aliases: Alias[] = [];
  for (const former of instance.run.state(Moves).formerAddresses([...instance.address, step])) {
    const alias = await aliasFor(instance, step, former, subject);
    if (alias !== undefined) aliases.push(alias);
  }
  const twin = impliedTwin(step, subject);
  if (twin && !instance.run.state(Moves).namesBlockOf([...instance.address, twin])) {
    aliases.push({ name: nameInState(instance, twin, undefined) });
  }
  return aliases;
}

/** As in Terraform, `a` and `a[0]` are one resource, unless a `moved` block names either or another instance. */
function impliedTwin(step: Step, { options, isEnabled }: Subject): Step | undefined {
  if (options.name !== undefined || (step.type === undefined && !isEnabled)) return undefined;
  if (step.key === undefined) return { ...step, key: 0 };
  return step.key === 0 ? { ...step, key: undefined } : undefined;
}

/** Undefined for a resource of another type that the stack does not hold. */
async function aliasFor(
  instance: ModuleInstance,
  step: Step,
  former: FormerAddress,
  subject: Subject,
): Promise<Alias | undefined> {
  const shared = deepestHolding(instance, former.address);
  const rest = former.address.slice(shared.address.length);
  const { name: chosen, parent } = subject.options;
  const name = chosen === undefined ? shared.namePrefix + logicalName(rest) : nameInState(instance, step, chosen);
  const modules = parent ? [] : rest.slice(0, -1);
  if (step.type !== undefined) refuseRenamedModules(shared.graph, modules, former);
  const ancestor = parent ?? (await shared.container);
  const urnWith = (token: string): string => urnUnder(ancestor.urn, [...modules.map(() => MODULE_TYPE), token], name);

  const old = former.address.at(-1);
  const range = former.statements.at(-1)?.range;
  let type: string | undefined = subject.type;
  if (old?.type !== undefined && step.type !== undefined && old.type !== step.type && range) {
    const { module } = shared.graph.tree;
    const change = { from: old.type, to: step.type, package: subject.package, module, name: old.name, urnWith, range };
    type = instance.run.pass === "deploy" ? await formerToken(instance.run, change) : undefined;
  }
  if (type === undefined) return undefined;
  return parent ? { name, type } : urnWith(type);
}

/** The instance, this one or one above it, that an address lies in. */
function deepestHolding(instance: ModuleInstance, address: InstanceAddress): ModuleInstance {
  const holds =
    instance.address.length < address.length &&
    instance.address.every(({ name, key }, at) => address[at]?.name === name && address[at].key === key);
  return holds || !instance.caller ? instance : deepestHolding(instance.caller.instance, address);
}

/** The names inside such a module cannot be worked out from an address. */
function refuseRenamedModules(start: ModuleGraph, modules: InstanceAddress, former: FormerAddress): void {
  let graph: ModuleGraph | undefined = start;
  for (const { name } of modules) {
    const options = graph?.tree.module.moduleCalls.get(name)?.options;
    if (options?.has("name") || options?.has("type") || options?.has("parent")) {
      const detail = `${formatAddress(former.address)} lies in a module with its own name, type or parent.`;
      const hint = "Give the resource's old URN in its aliases option instead.";
      throw new DiagnosticError(error("Unsupported move", detail, former.statements.at(-1)?.range, hint));
    }
    graph = graph?.children.get(name);
  }
}
