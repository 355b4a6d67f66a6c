// Warnings for a resource that is about to be deleted, where Terraform would go by the program and not by the state.

import { graphsUnder, type ModuleGraph } from "../../../check/graph/node.ts";
import { addressText, stepsOfAddress } from "../../../config/address.ts";
import type { Removal } from "../../../config/model.ts";
import { type Diagnostic, warning } from "../../../syntax/diagnostic.ts";
import type { ResourceIdentity } from "../../../values/marks.ts";
import { shellQuoted } from "../../../values/text.ts";
import { withoutKeys } from "../../core/logical-names.ts";
import type { Run } from "../../core/run.ts";
import { MODULE_TYPE, parseUrn, urnUnder } from "../../core/urn.ts";
import { isBlank } from "./child.ts";
import type { StoredProvisioner } from "./history.ts";

/** Terraform runs a destroy provisioner only for an instance that its block has lost, and whose object still exists. */
export function runsUnlikeTerraform(
  run: Run,
  container: ResourceIdentity,
  stored: StoredProvisioner,
  isOwnerStored: boolean,
): boolean {
  const path = blockPathOf(run, container, stored.ownerUrn);
  if (!path || isBlank(stored, "delete")) return false;
  return !isOwnerStored || !hasDestroyProvisioner(run.program.root, path);
}

export function willRun({ urn, ownerUrn }: StoredProvisioner): Diagnostic {
  return warning(
    "Destroy provisioner runs from the state",
    `The program no longer has this destroy provisioner of ${parseUrn(ownerUrn).name}, or its object is gone. ` +
      "Terraform would not run it, but here it runs as the last update stored it.",
    undefined,
    "To keep it from running, first deploy the resource as it was but without the provisioner, or run:\n" +
      `  pulumi state delete ${shellQuoted(urn)}`,
  );
}

/** By the path of the block that each names, joined with dots. */
export function removalsWithProvisioners({ program }: Run): Map<string, Removal> {
  return new Map(
    graphsUnder(program.root).flatMap(({ tree }) =>
      tree.module.removals
        .filter(({ destroy, provisioners }) => destroy && provisioners.length > 0)
        .map((removal) => [[...tree.path, ...stepsOfAddress(removal.from).map(({ name }) => name)].join("."), removal]),
    ),
  );
}

/** `dropped` has the URNs that are about to be deleted. */
export function ignoredRemovals(
  run: Run,
  container: ResourceIdentity,
  removals: ReadonlyMap<string, Removal>,
  dropped: readonly string[],
): Diagnostic[] {
  const named = new Set(
    dropped.flatMap((urn) => removals.get(blockPathOf(run, container, urn)?.join(".") ?? "") ?? []),
  );
  return Array.from(named, ({ from, range }) =>
    warning(
      "Provisioner of a removed block does not run",
      `${addressText(from)} is deleted with only the destroy provisioners that the last update stored for it.`,
      range,
      "To run this one, first deploy the resource block with the provisioner in it.",
    ),
  );
}

/**
 * The names of the module calls and then of the resource block that a URN stands for. Undefined for a resource of a
 * component, whose own run looks after it.
 */
function blockPathOf({ program }: Run, container: ResourceIdentity, urn: string): string[] | undefined {
  const { name, types } = parseUrn(urn);
  const path = withoutKeys(name.slice(program.namePrefix.length)).split(".");
  const ownTypes = [...path.slice(1).map(() => MODULE_TYPE), types.at(-1) ?? ""];
  return name.startsWith(program.namePrefix) && urnUnder(container.urn, ownTypes, name) === urn ? path : undefined;
}

function hasDestroyProvisioner(graph: ModuleGraph | undefined, [name = "", ...rest]: readonly string[]): boolean {
  if (!graph) return false;
  if (rest.length > 0) return hasDestroyProvisioner(graph.children.get(name), rest);
  return [...graph.tree.module.resources.values()].some(
    (resource) => resource.name === name && resource.provisioners.some(({ when }) => when === "destroy"),
  );
}
