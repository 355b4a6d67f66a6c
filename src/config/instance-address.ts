import { goQuote } from "../values/text.ts";
import type { Resource } from "./model.ts";

/** An index under `count`, a key under `for_each`, and otherwise nothing. */
export type InstanceKey = number | string | undefined;

/** A module call, or with a `type` a resource. */
export interface Step {
  readonly type?: string;
  readonly name: string;
  readonly key?: InstanceKey;
}

/** Module calls from the root down, and at most one resource, last. */
export type InstanceAddress = readonly Step[];

/** As Terraform writes it: `module.net[0].aws_subnet.private["a"]`. */
export function formatAddress(address: InstanceAddress): string {
  return address.map((step) => `${step.type ?? "module"}.${keyedName(step)}`).join(".");
}

/** The address of the block that an instance belongs to, which has no keys. */
export function blockAddress(address: InstanceAddress): string {
  return formatAddress(keylessSteps(address));
}

export function keylessSteps(address: InstanceAddress): InstanceAddress {
  return address.map(({ type, name }) => ({ type, name }));
}

/** Keys are quoted as in Go, because the official Go host put such names in state. */
export function keyedName({ name, key }: Step): string {
  if (key === undefined) return name;
  return `${name}[${typeof key === "number" ? key : goQuote(key)}]`;
}

/**
 * A resource's type with what stands before it in an address: `aws_vpc`, `data.aws_ami` or `ephemeral.random_password`.
 */
export function typeInAddress({ mode, type }: Pick<Resource, "mode" | "type">): string {
  return mode === "resource" ? type : `${mode}.${type}`;
}
