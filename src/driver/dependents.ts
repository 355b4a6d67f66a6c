// Before the engine deletes a resource to replace it, it asks which dependents must go first. It makes every input
// unknown that has any part from that resource, but only the parts that the resource's plan changes are to be.

import { urnTail } from "../engine/decode.ts";
import type { Configuration } from "../engine/driver/inputs.ts";
import { unknownValue } from "../values/build.ts";
import { isWhollyKnown } from "../values/inspect.ts";
import { areIdentical, memberAt, withChangedMembers } from "../values/paths.ts";
import type { ValuePath } from "../values/unify.ts";
import type { Value } from "../values/value.ts";
import type { Change } from "./detailed-diff.ts";

export class Dependents {
  /** The replacements that this provider has planned, by the tail of their URNs. */
  readonly #changes = new Map<string, Change>();

  noteReplacement(urn: string, change: Change): void {
    this.#changes.set(urnTail(urn), change);
  }

  /** The stored configuration, with an unknown for what may change in the arguments that the engine names. */
  expectedConfig({ config, reads = {} }: Configuration, names: readonly string[]): Value {
    const all = Object.entries(reads).flatMap(([tail, each]) =>
      each.map(([attribute, ...path]) => ({ change: this.#changes.get(tail), attribute, path })),
    );
    let expected = config;
    for (const name of names) {
      const inside = all.filter(({ path }) => path[0] === name);
      const planned = inside.filter(({ change }) => change);
      // With no plan here, the cause is a resource of another provider. An earlier version stored no reads.
      if (inside.length === 0) expected = changedAt(expected, [name], asUnknown);
      for (const { change, attribute, path } of planned.length > 0 ? planned : inside) {
        const [before, after] = [memberAt(change?.before, attribute), memberAt(change?.after, attribute)];
        if (!before || !after || !areIdentical(before, after))
          expected = changedAt(expected, path, (part) => withUnknownFor(before, part));
      }
    }
    return expected;
  }
}

function asUnknown({ type }: Value): Value {
  return unknownValue(type);
}

function changedAt(value: Value, [step, ...rest]: ValuePath, change: (part: Value) => Value): Value {
  if (step === undefined) return change(value);
  return withChangedMembers(value, (member, key) => (key === step ? changedAt(member, rest, change) : member));
}

/** A path may end at a whole set of blocks. What holds the old value in it is then all that changes. */
function withUnknownFor(old: Value | undefined, part: Value): Value {
  const narrowed = (value: Value): Value =>
    old?.kind === "string" && old.value !== "" && value.kind === "string" && value.value.includes(old.value)
      ? asUnknown(value)
      : withChangedMembers(value, narrowed);
  const found = narrowed(part);
  return isWhollyKnown(found) ? asUnknown(part) : found;
}
