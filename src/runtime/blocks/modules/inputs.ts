import type { Properties } from "../../../engine/monitor.ts";
import { isEphemeral } from "../../../values/marking.ts";
import type { Value } from "../../../values/value.ts";
import { allSucceed, type ModuleInstance, resultOf } from "../../core/module-instance.ts";
import { identityIn } from "../../core/resource-value.ts";
import { Halted } from "../../core/run.ts";
import { byPackage } from "../registration/provider-choice.ts";

export async function componentInputs(inner: ModuleInstance): Promise<Properties> {
  const nodes = inner.run.program.shownInputs.get(inner.graph)?.variables ?? [];
  if (!(await allSucceed(inner, nodes))) throw new Halted();
  const inputs = new Map<string, Value>();
  for (const node of nodes) {
    const { value } = resultOf(inner, node);
    if (!isEphemeral(value)) inputs.set(node.variable.name, value);
  }
  return inputs;
}

/** The providers that a call passes, for the remote components inside. Those that it would deadlock on are left out. */
export async function passedProviders(inner: ModuleInstance): Promise<Map<string, string>> {
  const nodes = inner.run.program.shownInputs.get(inner.graph)?.providers ?? [];
  if (!(await allSucceed(inner, nodes))) throw new Halted();
  return byPackage(nodes.flatMap((node) => identityIn(resultOf(inner, node).value) ?? []));
}
