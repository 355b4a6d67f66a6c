import { formatAddress, type InstanceAddress } from "../../config/instance-address.ts";
import type { Diagnostic } from "../../syntax/diagnostic.ts";
import type { Value } from "../../values/value.ts";
import type { Member } from "./members.ts";
import type { NodeInstance } from "./module-instance.ts";
import type { Run } from "./run.ts";

/**
 * A place where expressions are evaluated: a node in a module instance, and what `count`, `each` and `self` are there.
 */
export interface Site extends NodeInstance {
  /** What `count` and `each` stand for. */
  readonly member?: Member;
  /** The node's own value, for `self` and for a variable's validations. */
  readonly self?: Value;
  /** All the instances of the node's own block, for a provisioner that names it. */
  readonly block?: Value;
  /** The instance that messages name, where that is not just the module's. */
  readonly address?: InstanceAddress;
}

export function reportAt(site: Site, diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length > 0) site.instance.run.report(diagnostics, () => addressAt(site));
}

export function addressAt({ instance, address }: Site): string | undefined {
  return describeAddress(instance.run, address ?? instance.address);
}

/** The root has no address, and an abstract pass has no instances to name. */
export function describeAddress(run: Run, address: InstanceAddress): string | undefined {
  return address.length === 0 || run.isAbstract ? undefined : formatAddress(address);
}
