import type { InstanceKey } from "../../config/instance-address.ts";
import type { Repetition } from "../../config/model.ts";
import type { Value } from "../../values/value.ts";

/** One instance of a block, as its expressions see it. */
export interface Member {
  readonly key: InstanceKey;
  readonly index?: Value;
  readonly eachKey?: Value;
  readonly eachValue?: Value;
}

export interface Expansion {
  readonly kind: Repetition["kind"] | "single";
  /** When the instances are not known: none, or in an abstract pass one that stands for any. */
  readonly members: readonly Member[];
  readonly known: boolean;
}
