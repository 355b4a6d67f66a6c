// A provisioner's logical name is its resource's with a suffix, which is how the engine carries it along in a move.
import type { Provisioner } from "../../../config/model.ts";
import { parseUrn } from "../../core/urn.ts";

const SUFFIX = /:(create|destroy)-provisioner-\d+$/;

/** `position` counts the provisioners with the same `when`, from 0. */
export function suffixOf(when: Provisioner["when"], position: number): string {
  return `:${when}-provisioner-${position + 1}`;
}

export interface ProvisionerUrn {
  readonly ownerUrn: string;
  readonly type: string;
  readonly suffix: string;
  readonly isDestroy: boolean;
}

/** Whether a resource of a stack stands for a provisioner. */
export function isProvisioner({ urn }: { readonly urn: string }): boolean {
  return parseProvisionerUrn(urn) !== undefined;
}

/** Undefined for the URN of anything but a provisioner. */
export function parseProvisionerUrn(urn: string): ProvisionerUrn | undefined {
  const [suffix, when] = SUFFIX.exec(urn) ?? [];
  if (!suffix) return undefined;
  const { root, types, name } = parseUrn(urn);
  const type = types.at(-1) ?? "";
  if (!type.startsWith("command:")) return undefined;
  const ownerUrn = `${root}::${types.slice(0, -1).join("$")}::${name.slice(0, -suffix.length)}`;
  return { ownerUrn, type, suffix, isDestroy: when === "destroy" };
}
