import type { ManagedBlockType } from "../check/block-type.ts";
import { logicalName } from "../runtime/core/logical-names.ts";
import { MODULE_TYPE, urnUnder } from "../runtime/core/urn.ts";
import type { StoredInstance } from "../terraform/state-file.ts";
import type { Declared } from "./replay.ts";
import { storedProperties } from "./stored-properties.ts";

/**
 * An instance that the program does not register, under the name that its address gives it. The components of its
 * modules are added to `declared` where they are missing.
 */
export function underDefaultName(
  instance: StoredInstance,
  type: ManagedBlockType,
  provider: Declared | undefined,
  declared: Map<string, Declared>,
  stack: string,
): Declared {
  const { address } = instance;
  let parent = stack;
  for (let depth = 1; depth < address.length; depth++) {
    const name = logicalName(address.slice(0, depth));
    const urn = urnUnder(parent, [MODULE_TYPE], name);
    if (!declared.has(urn))
      declared.set(urn, { urn, name, parent, type: MODULE_TYPE, kind: "component", inputs: new Map() });
    parent = urn;
  }
  const { package: owner, token, kind } = type;
  const name = logicalName(address);
  return {
    ...{ name, kind, parent, instance, urn: urnUnder(parent, [token], name), type: token, inputs: new Map() },
    provider: provider?.urn,
    plugin: owner && { ...owner.descriptor, version: owner.descriptor.version ?? owner.version },
    stored: storedProperties(instance, type),
  };
}
