// Which parts of a configuration came from which attributes of other resources. This is a stored format.

import { deepMarks, hasMarks } from "../../values/marking.ts";
import type { AttributeRead, Origin } from "../../values/marks.ts";
import { isSecret } from "../../values/marks.ts";
import { remembered } from "../../values/memoize.ts";
import { keyedMembersOf } from "../../values/paths.ts";
import type { ValuePath } from "../../values/unify.ts";
import type { Value } from "../../values/value.ts";
import { urnTail } from "../decode.ts";

/** The attribute, which is empty for a whole resource, and then the path of the part that came from it. */
export type Read = readonly [attribute: string, ...path: ValuePath];

/** By the tail of each resource's URN. */
export type Reads = Readonly<Record<string, readonly Read[]>>;

/** A path ends at a set, whose members have no marks, and at a sensitive value, whose keys may be secret. */
export function readsOf(config: Value, readsBehind: (origin: Origin | undefined) => readonly AttributeRead[]): Reads {
  const found = new Map<string, Map<string, Read>>();
  const visit = (value: Value, path: ValuePath): void => {
    const ends = isSecret(value.marks);
    for (const { resource, attribute = "" } of readsBehind((ends ? deepMarks(value) : value.marks)?.origin)) {
      const read: Read = [attribute, ...path];
      remembered(found, urnTail(resource.urn), () => new Map()).set(JSON.stringify(read), read);
    }
    if (!ends) for (const [key, member] of keyedMembersOf(value)) if (hasMarks(member)) visit(member, [...path, key]);
  };
  visit(config, []);
  return Object.fromEntries(Array.from(found, ([tail, reads]) => [tail, [...reads.values()]]));
}
