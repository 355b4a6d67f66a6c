// What an export could not say in Terraform's state.

import { isProvider } from "../adopt/replay.ts";
import type { CheckpointResource } from "../engine/checkpoint.ts";
import { identityOf } from "../engine/decode.ts";
import { isProvisioner } from "../runtime/blocks/provisioners/names.ts";
import { RECORD_TYPE } from "../runtime/blocks/registration/instance-names.ts";
import { MODULE_TYPE, STACK_TYPE } from "../runtime/core/urn.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { warning } from "../syntax/diagnostic.ts";
import type { WrittenInstance } from "../terraform/state-writer.ts";

import type { ExportedOutputs } from "./outputs.ts";

/** What the stack comes to, with or without the help of its program. */
export interface Contents {
  readonly instances: ReadonlyMap<CheckpointResource, WrittenInstance>;
  readonly outputs: ExportedOutputs;
  /** The addresses of the instances that have a provisioner which has not run. */
  readonly unprovisioned?: readonly string[];
}

export function programFailed(diagnostics: readonly Diagnostic[]): Diagnostic {
  const cause = diagnostics.find(({ severity }) => severity === "error");
  const detail = `The stack is exported without it, and each address follows from a name in the stack. ${cause?.summary}: ${cause?.detail}`;
  return warning("The program does not run", detail, cause?.range, cause?.hint);
}

export function shortfalls(
  { instances, outputs, unprovisioned = [] }: Contents,
  resources: readonly CheckpointResource[],
): Diagnostic[] {
  const isImplied = (resource: CheckpointResource): boolean =>
    [STACK_TYPE, MODULE_TYPE, RECORD_TYPE].includes(resource.type) ||
    isProvider(resource) ||
    isProvisioner(resource) ||
    resource.pendingReplacement === true;
  const foreign = resources.filter((resource) => !instances.has(resource) && !isImplied(resource));
  return [
    ...listing(
      "No counterpart in Terraform",
      "These are not in the exported state:",
      [
        ...foreign.map(({ urn }) => `${identityOf(urn).name} (${identityOf(urn).type})`),
        ...outputs.omitted.map((name) => `output "${name}"`),
      ],
      "The stack still holds them. Bring a real resource into Terraform with an import block.",
    ),
    ...listing(
      "Provisioner has not run",
      "Terraform takes these for provisioned, but one of their provisioners has failed or is new:",
      unprovisioned,
      "Run pulumi up and export again, or replace them with terraform apply -replace.",
    ),
    ...listing(
      "Output has no type",
      "The program did not give the types of these outputs:",
      outputs.untyped,
      "terraform plan may list them as changed. Applying that changes no resource.",
    ),
  ];
}

export function interruptions(
  operations: readonly { readonly type: string; readonly resource: CheckpointResource }[],
): Diagnostic[] {
  const steps = operations.map(({ type, resource }) => `${type} ${identityOf(resource.urn).name}`);
  return listing(
    "An update was interrupted",
    "The stack does not know what came of these steps:",
    steps,
    "Run pulumi refresh, and export again.",
  );
}

function listing(summary: string, opening: string, items: readonly string[], hint: string): Diagnostic[] {
  return items.length === 0 ? [] : [warning(summary, [opening, ...items].join("\n  "), undefined, hint)];
}
