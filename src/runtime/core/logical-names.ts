import type { InstanceAddress, Step } from "../../config/instance-address.ts";
import { keyedName } from "../../config/instance-address.ts";
import type { ModuleInstance } from "./module-instance.ts";

/** The default name in state: `net[0].private["a"]`. A stored format. */
export function logicalName(address: InstanceAddress): string {
  return address.map(keyedName).join(".");
}

/** The logical name of a block's instance. One from the `name` option stands alone, without the module's before it. */
export function nameInState(instance: ModuleInstance, step: Step, chosen: string | undefined): string {
  return chosen === undefined ? instance.namePrefix + keyedName(step) : instance.run.program.namePrefix + chosen;
}

/** Matches the key of an instance in a logical name. */
export const KEY_PATTERN = String.raw`\[(?:\d+|"(?:[^"\\]|\\.)*")\]`;

const KEYS = new RegExp(KEY_PATTERN, "g");

/** What the instances of one block have in common, in every instance of its module. */
export function withoutKeys(name: string): string {
  return name.replace(KEYS, "");
}
