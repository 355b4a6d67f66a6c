// What stops a migration, and where the adopted stack will act otherwise than Terraform would have.

import type { CheckedProgram } from "../check/checked-program.ts";
import { formatAddress } from "../config/instance-address.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import { error, warning } from "../syntax/diagnostic.ts";
import type { StoredInstance } from "../terraform/state-file.ts";
import { removalsOf } from "./leftovers.ts";
import { type Declared, graphAt, isProvider } from "./replay.ts";
import { areWhollyKnown } from "./stored-properties.ts";

export function refusalOf(resource: Declared, declared: ReadonlyMap<string, Declared>): Diagnostic | undefined {
  const { urn, instance, stored, source } = resource;
  const refuse = (reason: string, hint: string): Diagnostic =>
    error("Resource cannot be adopted", `${formatAddress(instance?.address ?? [])} ${reason}.`, source, hint);
  if (!instance?.attributes)
    return refuse("is stored in the flat form of Terraform 0.11", "Run terraform apply -refresh-only first.");
  if (!stored?.isComplete)
    return refuse(
      "belongs to a Pulumi package or the bridge, which must read it by its ID",
      "Use pulumi import --from hcl for this stack.",
    );
  if (!instance.isDeposed && (declared.get(urn) ?? resource) !== resource)
    return refuse("is to be deleted, but the program gives its name to another resource", "Run terraform apply first.");
  return undefined;
}

export function forgottenWarning({ address }: StoredInstance): Diagnostic {
  return warning(
    "Resource left out",
    `A removed block says to forget ${formatAddress(address)}, so no stack manages it.`,
  );
}

export function partlyKnownWarning(resource: Declared): Diagnostic | undefined {
  if (!isProvider(resource) || areWhollyKnown(resource.inputs)) return undefined;
  const detail = "These settings depend on a value that the state does not have, so the stack holds only some of them.";
  return warning(
    "Provider is not wholly known",
    detail,
    resource.source,
    "Run pulumi up before any refresh or destroy.",
  );
}

/** The program evaluates a destroy provisioner only for an instance that it makes. */
export function lostProvisionerWarning(instance: StoredInstance, program: CheckedProgram): Diagnostic | undefined {
  if (instance.isDeposed || instance.isTainted) return undefined;
  const last = instance.address.at(-1);
  const node = graphAt(program.root, instance.address)?.byLabel.get(`${last?.type}.${last?.name}`);
  const blocks = node?.kind === "resource" ? [node.resource] : removalsOf(instance, program);
  const provisioner = blocks.flatMap(({ provisioners }) => provisioners).find(({ when }) => when === "destroy");
  if (!provisioner) return undefined;
  const detail = `The first update deletes ${formatAddress(instance.address)} without this provisioner, which Terraform would run.`;
  return warning(
    "Destroy provisioner will not run",
    detail,
    provisioner.range,
    "To have it run, apply with Terraform and migrate again.",
  );
}
