import { areEqual } from "../values/equality.ts";
import { identityOf } from "../values/set-order.ts";
import type { Value } from "../values/value.ts";

/** Wholly known values of one type, told apart by `==`. A set would hold both 0 and -0. */
export class ValueIndex {
  readonly #buckets = new Map<string, Value[]>();

  /** Adds the value unless an equal one is there, and tells whether it was new. */
  add(value: Value): boolean {
    if (this.has(value)) return false;
    const key = bucketKey(value);
    this.#buckets.set(key, [...(this.#buckets.get(key) ?? []), value]);
    return true;
  }

  has(value: Value): boolean {
    return this.#buckets.get(bucketKey(value))?.some((member) => areEqual(member, value)) ?? false;
  }
}

function bucketKey(value: Value): string {
  return value.kind === "string" ? value.value : identityOf(value).replace(/-0(?=;|$)/g, "0");
}
