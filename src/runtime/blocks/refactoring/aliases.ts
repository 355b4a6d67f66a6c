import { findType } from "../../../check/bindings.ts";
import type { ModuleGraph } from "../../../check/graph/node.ts";
import { isDriven } from "../../../check/package-types.ts";
import { formatAddress, type InstanceAddress, type Step } from "../../../config/instance-address.ts";
import type { Alias } from "../../../engine/monitor.ts";
import type { Package } from "../../../schema/package.ts";
import { likelyToken } from "../../../schema/terraform-tokens.ts";
import { DiagnosticError, error } from "../../../syntax/diagnostic.ts";
import { logicalName, nameInState } from "../../core/logical-names.ts";
import type { ModuleInstance } from "../../core/module-instance.ts";
import type { Site } from "../../core/site.ts";
import { MODULE_TYPE, urnUnder } from "../../core/urn.ts";
import type { Options } from "../registration/options.ts";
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
    aliases.push(await aliasFor(instance, step, former, subject));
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

async function aliasFor(instance: ModuleInstance, step: Step, former: FormerAddress, subject: Subject): Promise<Alias> {
  const shared = deepestHolding(instance, former.address);
  const rest = former.address.slice(shared.address.length);
  const type = await formerType(shared, step, former, subject);
  const { name: chosen, parent } = subject.options;
  const name = chosen === undefined ? shared.namePrefix + logicalName(rest) : nameInState(instance, step, chosen);
  if (parent) return { name, type };
  const modules = rest.slice(0, -1);
  if (step.type !== undefined) refuseRenamedModules(shared.graph, modules, former);
  return urnUnder((await shared.container).urn, [...modules.map(() => MODULE_TYPE), type], name);
}

/** The instance, this one or one above it, that an address lies in. */
function deepestHolding(instance: ModuleInstance, address: InstanceAddress): ModuleInstance {
  const holds =
    instance.address.length < address.length &&
    instance.address.every(({ name, key }, at) => address[at]?.name === name && address[at].key === key);
  return holds || !instance.caller ? instance : deepestHolding(instance.caller.instance, address);
}

async function formerType(
  shared: ModuleInstance,
  step: Step,
  former: FormerAddress,
  subject: Subject,
): Promise<string> {
  const type = former.address.at(-1)?.type;
  const range = former.statements.at(-1)?.range;
  if (type === undefined || type === step.type || !range) return subject.type;
  const { packages } = shared.run.program;
  const samePrefix = type.split("_")[0] === step.type?.split("_")[0];
  // The new type's provider says whether it can take the object over, and needs no schema of the old type for that.
  if (isDriven(subject.package) && type !== "terraform_data")
    return samePrefix ? subject.package.tokenOf(type) : likelyToken(type);
  if (type === "null_resource" && step.type === "terraform_data") return likelyToken(type);
  const found =
    samePrefix && (await findType(shared.graph.tree.module, { mode: "resource", type, typeRange: range }, packages));
  if (found && found.role === "managed") return found.token;
  throw new DiagnosticError(
    error(
      "Unsupported move",
      `A ${type} cannot become a ${step.type}: the engine replaces a resource that goes to another provider.`,
      range,
      "Remove this block, and let the old resource be deleted or import it under its new type.",
    ),
  );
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
