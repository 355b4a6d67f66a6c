import { parseUrn } from "../../core/urn.ts";

/** Whether a resource of a stack stands for a provisioner of its parent. */
export function isProvisioner({ urn, parent }: { readonly urn: string; readonly parent?: string }): boolean {
  if (!parent) return false;
  const [own, owner] = [parseUrn(urn).name, parseUrn(parent).name];
  return own.startsWith(owner) && /^:(create|destroy)-provisioner/.test(own.slice(owner.length));
}
