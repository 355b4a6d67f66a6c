// The proposed new state: the configuration, with what the provider decided earlier wherever it leaves the choice.

import { unknownValue } from "../../values/build.ts";
import { membersOf } from "../../values/inspect.ts";
import { areIdentical, keyedMembersOf, memberAt } from "../../values/paths.ts";
import type { Value } from "../../values/value.ts";
import type { Body, Field } from "../schema.ts";
import { absentValue, isSingle, withChangedFields, withChangedObjects } from "../schema.ts";

/** With an unknown as `prior`, all that the provider is yet to decide is unknown. Neither value may have marks. */
export function proposedState(body: Body, prior: Value, config: Value): Value {
  if (config.kind === "unknown") return prior;
  return withChangedFields(config, body, (configured, field) => {
    const before =
      memberAt(prior, field.name) ?? (prior.kind === "unknown" ? unknownValue(field.type) : absentValue(field));
    if (field.computed && configured.kind === "null") return wasConfigured(before, field) ? configured : before;
    const partnerOf = partners(before, field);
    return withChangedObjects(configured, field, (object, inner, key) => {
      const partner = key === undefined ? before : partnerOf(object, key);
      return partner && object.kind !== "unknown" ? proposedState(inner, partner, object) : object;
    });
  });
}

/** A nested attribute that holds something which the provider cannot have chosen was written, and is now removed. */
function wasConfigured(before: Value, { optional, nested }: Field): boolean {
  return optional === true && nested !== undefined && holdsArgument(before, nested);
}

function holdsArgument(value: Value, { nesting, body }: NonNullable<Field["nested"]>): boolean {
  const objects = isSingle(nesting) ? [value] : [...membersOf(value)];
  return objects.some((object) =>
    [...body.fields.values()].some(({ name, computed, nested }) => {
      const member = memberAt(object, name);
      return (
        member !== undefined &&
        member.kind !== "null" &&
        (!computed || (nested !== undefined && holdsArgument(member, nested)))
      );
    }),
  );
}

/** Finds the earlier object that each configured one continues. In a set, each is found at most once. */
function partners(before: Value, { nested }: Field): (object: Value, key: string | number) => Value | undefined {
  if (nested?.nesting === "list" && before.kind === "unknown") return () => unknownValue(nested.body.type);
  if (nested?.nesting !== "set") return (_, key) => memberAt(before, key);
  const unclaimed = [...membersOf(before)];
  return (object) => {
    const position = unclaimed.findIndex((earlier) => couldComeFrom(earlier, object, nested.body));
    return position === -1 ? undefined : unclaimed.splice(position, 1)[0];
  };
}

/** Whether two objects differ only in what the provider fills in. The members of an inner set cannot be paired. */
function couldComeFrom(earlier: Value, configured: Value, body: Body): boolean {
  if (earlier.kind === "null") return true;
  return [...body.fields.values()].every(({ name, computed, nested, type }) => {
    const before = memberAt(earlier, name);
    const now = memberAt(configured, name);
    if (!before || !now) return false;
    if (areIdentical(before, now)) return true;
    if (type.kind === "set" || now.kind === "set") return false;
    if (!nested) return computed === true && now.kind === "null";
    if (isSingle(nested.nesting)) return couldComeFrom(before, now, nested.body);
    return [...keyedMembersOf(before)].every(([key, object]) => {
      const other = memberAt(now, key);
      return other !== undefined && couldComeFrom(object, other, nested.body);
    });
  });
}
