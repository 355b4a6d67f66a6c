import type { Properties } from "../engine/monitor.ts";
import { isWhollyKnown } from "../values/inspect.ts";
import type { Value } from "../values/value.ts";
import { PriorState } from "./blocks/registration/prior-state.ts";
import { Registrations } from "./blocks/registration/registrations.ts";
import { followsTerraform } from "./blocks/registration/state-needs.ts";
import type { NodeResult } from "./core/module-instance.ts";
import type { Run } from "./core/run.ts";
import { LEFT_OUT } from "./core/upstream.ts";
import { stackUrn } from "./core/urn.ts";

/**
 * As in Terraform, an output that is null is left out, and one that a run could not work out keeps its stored value.
 * The engine would store an unknown, and a stack that reads it would take it as not set.
 */
export async function stackOutputs(outputs: ReadonlyMap<string, NodeResult>, run: Run): Promise<Properties> {
  const { project, stack, preview } = run.settings;
  const { skipped, hasUnfinishedComponent } = run.state(Registrations);
  const hasFailure = run.failed || hasUnfinishedComponent;
  const exported = new Map<string, Value>();
  for (const [name, { value, upstream }] of outputs) {
    const logicalName = run.program.root.tree.module.outputs.get(name)?.logicalName ?? name;
    const needsSkipped = [...upstream].some((resource) => resource === LEFT_OUT || skipped.has(resource));
    if (!needsSkipped && (preview || isWhollyKnown(value))) {
      if (value.kind !== "null") exported.set(logicalName, value);
      continue;
    }
    const state = run.state(PriorState);
    const stored = (await (hasFailure ? state.atHand() : state.resources()))
      .get(stackUrn(project, stack))
      ?.outputs.get(logicalName);
    if (stored && isWhollyKnown(stored)) exported.set(logicalName, stored);
    // Pulumi asks of its languages that a failure leaves a new output unknown.
    else if (hasFailure && !followsTerraform(run.program) && !isWhollyKnown(value)) exported.set(logicalName, value);
  }
  return exported;
}
