// Whether a stack may be given Terraform's state. What an update has written is never replaced.

import { isProvider } from "../../adopt/replay.ts";
import type { Checkpoint, CheckpointResource } from "../../engine/checkpoint.ts";
import { STACK_TYPE } from "../../runtime/core/urn.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";
import type { StateVersion } from "../../terraform/state-file.ts";

/**
 * - `free`: it holds no resource, or only what an earlier `migrate` of this directory put there.
 * - `in use`: it came from this very state, and Pulumi has changed it since.
 */
export type Standing = "free" | "in use";

/** `adopted` is the state that the stack's config names. Throws a `DiagnosticError` for any other stack. */
export function standingOf(
  stack: string,
  { deployment }: Checkpoint,
  adopted: StateVersion | undefined,
  current: StateVersion,
): Standing {
  const resources = (deployment?.resources ?? []).filter((each) => each.type !== STACK_TYPE && !isProvider(each));
  const isInterrupted = (deployment?.pending_operations ?? []).length > 0;
  if (!isInterrupted && (resources.length === 0 || (adopted && isAsAdopted(deployment?.resources ?? []))))
    return "free";
  if (adopted?.lineage !== current.lineage) {
    const detail = `The stack ${stack} has resources that did not come from this Terraform state. Nothing was adopted.`;
    const hint =
      'If it is another directory\'s stack, give this project another "name" in Pulumi.yaml, and run this again.';
    throw new DiagnosticError(error("Stack is not empty", detail, undefined, hint));
  }
  if (adopted.serial === current.serial) return "in use";
  const detail = `Since the migration, Pulumi has updated the stack ${stack} and Terraform's state has changed too. Nothing was adopted.`;
  const hint = `If Terraform's state is the right one, run "pulumi stack rm --force --preserve-config ${stack}", which deletes no resource, and then this again.`;
  throw new DiagnosticError(error("Both states have changed", detail, undefined, hint));
}

/** Adoption gives all resources one time and no place in the code. An update, an import or a refresh changes that. */
function isAsAdopted(resources: readonly CheckpointResource[]): boolean {
  return resources.every(({ modified, sourcePosition }) => !sourcePosition && modified === resources[0]?.created);
}
