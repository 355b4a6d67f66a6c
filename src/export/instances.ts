// The instances of Terraform's state that a stack's resources stand for.

import { graphAt } from "../adopt/replay.ts";
import { TERRAFORM_DATA } from "../check/built-in-types.ts";
import type { CheckedProgram } from "../check/checked-program.ts";
import { blockAddress } from "../config/instance-address.ts";
import type { CheckpointResource } from "../engine/checkpoint.ts";
import type { TerraformLock } from "../packages/terraform-lock.ts";
import { isProvisioner } from "../runtime/blocks/provisioners/names.ts";
import { DEFAULT_HOST, TERRAFORM_HOST } from "../sources/providers/address.ts";
import type { ProviderAddress, WrittenInstance } from "../terraform/state-writer.ts";
import { BUILT_IN_PROVIDER } from "../terraform/state-writer.ts";
import { remembered } from "../values/memoize.ts";
import type { Addresses } from "./addresses.ts";
import { type ExportedObject, providerObject, terraformDataObject } from "./objects.ts";
import type { StackProvider } from "./providers.ts";

/** A resource that Terraform can hold, if it has an address. */
export interface Exportable {
  readonly resource: CheckpointResource;
  readonly object: ExportedObject;
  /** Absent for `terraform_data`. */
  readonly provider?: { readonly resource: CheckpointResource; readonly source: string };
}

/** `lock` tells under which registry Terraform knows each provider. */
export async function exportableAmong(
  resources: readonly CheckpointResource[],
  providers: ReadonlyMap<string, StackProvider>,
  lock: TerraformLock,
): Promise<Exportable[]> {
  const found: Exportable[] = [];
  for (const resource of resources) {
    if (!resource.custom || resource.external || resource.pendingReplacement) continue;
    const owner = providers.get(resource.provider ?? "");
    const provider = owner && { resource: owner.resource, source: sourceInTerraform(owner.release.source, lock) };
    const object = owner
      ? await providerObject(resource, owner)
      : resource.type === TERRAFORM_DATA.token && terraformDataObject(resource);
    if (object) found.push({ resource, object, provider });
  }
  return found;
}

/** A source without a host means OpenTofu's registry here, and Terraform's own there. */
function sourceInTerraform(source: string, lock: TerraformLock): string {
  const isDefault = source.startsWith(`${DEFAULT_HOST}/`) && !lock.has(source);
  return isDefault ? TERRAFORM_HOST + source.slice(DEFAULT_HOST.length) : source;
}

/** By resource. One that has no address is left out. */
export function instancesOf(
  exportable: readonly Exportable[],
  resources: readonly CheckpointResource[],
  addresses: Addresses,
  program: CheckedProgram | undefined,
): Map<CheckpointResource, WrittenInstance> {
  const placed = exportable.flatMap((each) => {
    const address = addresses.of(each.resource.urn, each.object.type);
    return address ? { ...each, address } : [];
  });
  const blocks = new Map(placed.map(({ resource, address }) => [resource.urn, blockAddress(address)]));
  // What a provisioner refers to is a dependency of its resource.
  const needs = new Map<string, Set<string>>();
  for (const resource of resources) {
    const own = remembered(needs, (isProvisioner(resource) && resource.parent) || resource.urn, () => new Set());
    for (const urn of resource.dependencies ?? []) own.add(blocks.get(urn) ?? "");
  }
  return new Map(
    placed.map(({ resource, address, object, provider }) => [
      resource,
      {
        address,
        object,
        provider: provider ? providerAddress(provider, addresses, program) : { source: BUILT_IN_PROVIDER },
        dependencies: [...(needs.get(resource.urn) ?? [])]
          .filter((block) => block && block !== blockAddress(address))
          .sort(),
        isTainted: object.isTainted || resource.taint === true,
        isDeposed: resource.delete === true || addresses.isDisplaced(resource.urn),
      },
    ]),
  );
}

/** A provider's name in the stack is its alias or else its local name, and only the program can tell which. */
function providerAddress(
  { resource, source }: NonNullable<Exportable["provider"]>,
  addresses: Addresses,
  program: CheckedProgram | undefined,
): ProviderAddress {
  // The engine's default providers have no parent.
  const address = resource.parent === undefined ? undefined : addresses.of(resource.urn);
  const step = address?.at(-1);
  if (!address || !step) return { source };
  const blocks = program && graphAt(program.root, address)?.tree.module.providers;
  const isAlias = blocks ? !blocks.has(step.name) : !source.endsWith(`/${step.name}`);
  return { source, modules: address.slice(0, -1), alias: isAlias ? step.name : undefined, key: step.key };
}
