// A new stack beside Terraform's state would create every resource a second time.

import { join } from "node:path";
import { EngineError } from "../engine/monitor.ts";
import { namesIn, readOptionalText } from "../sources/files.ts";
import { warning } from "../syntax/diagnostic.ts";
import { PriorState } from "./blocks/registration/prior-state.ts";
import type { Run } from "./core/run.ts";
import type { RunSettings } from "./core/run-settings.ts";
import { stackUrn } from "./core/urn.ts";

const LOCAL_STATE = "terraform.tfstate";
const WORKSPACES = "terraform.tfstate.d";

/** Warns if the stack has never held anything, and Terraform may. Call it before anything is registered. */
export async function warnOfUnadoptedState(run: Run): Promise<void> {
  const { stateBlock: block } = run.program.root.tree.module.settings;
  const local = await localStateOf(run.settings);
  if ((!block && !local) || !(await isNewStack(run))) return;
  const found = local
    ? `${local.name} holds resources`
    : `This ${block?.value} block has no effect here, but may lead to resources`;
  const detail = `${found} that Terraform manages, and the stack is empty. An update would create them a second time.`;
  const option = local && local.workspace !== "default" ? ` --workspace ${local.workspace}` : "";
  const hint = `To adopt them, run: pulumi-hcl migrate${option}\nIf this stack is a new deployment, go on.`;
  run.report([warning("Terraform state is not adopted", detail, local ? undefined : block?.range, hint)]);
}

/**
 * The first state of the local backend that holds a resource, or is encrypted. That of the stack's namesake comes
 * first.
 */
async function localStateOf({
  programDirectory,
  stack,
}: RunSettings): Promise<{ name: string; workspace: string } | undefined> {
  const named = namesIn(join(programDirectory, WORKSPACES));
  for (const workspace of new Set([...named.filter((each) => each === stack), "default", ...named])) {
    const name = workspace === "default" ? LOCAL_STATE : `${WORKSPACES}/${workspace}/${LOCAL_STATE}`;
    const text = await readOptionalText(join(programDirectory, name)).catch(() => undefined);
    if (text && /"mode":\s*"managed"|"encrypted_data":/.test(text)) return { name, workspace };
  }
  return undefined;
}

/** A warning is not worth a failed run, so a stack that cannot be read counts as new. */
async function isNewStack(run: Run): Promise<boolean> {
  try {
    const prior = await run.state(PriorState).resources();
    return !prior.has(stackUrn(run.settings.project, run.settings.stack));
  } catch (cause) {
    if (cause instanceof EngineError && !cause.aborted) return true;
    throw cause;
  }
}
