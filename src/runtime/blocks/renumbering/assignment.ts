// Which object and which URN each instance of a block gets, once it is known which take another's object.

import { withoutKeys } from "../../core/logical-names.ts";
import type { StackObjects } from "../registration/stack-objects.ts";
import type { Match } from "./matching.ts";
import type { Instance, StackObject } from "./survey.ts";

/** An instance whose name is not free replaces an object that is left over, which the engine then deletes in time. */
export function assignObjects(
  instances: readonly Instance[],
  dropped: readonly StackObject[],
  taken: ReadonlyMap<Instance, Match<StackObject>>,
  objects: StackObjects,
): Map<Instance, StackObject> {
  const assigned = new Map(Array.from(taken, ([instance, { object }]) => [instance, object]));
  const gone = new Set(assigned.values());
  const left = [...[...taken.keys()].flatMap(({ own }) => own ?? []), ...dropped].filter((object) => !gone.has(object));
  for (const instance of instances) {
    if (assigned.has(instance)) continue;
    const { own, urn } = instance;
    const object = own && !gone.has(own) ? own : objects.has(urn) ? left.shift() : undefined;
    if (object) assigned.set(instance, object);
  }
  return assigned;
}

/** An object of the block keeps its URN. Any other instance gets its own if that is free, and else another's. */
export function assignUrns(
  instances: readonly Instance[],
  assigned: ReadonlyMap<Instance, StackObject>,
  objects: StackObjects,
): Map<Instance, string> {
  const urns = new Map<Instance, string>();
  for (const instance of instances) {
    const { urn } = instance;
    const held = assigned.get(instance)?.resource.urn;
    const staysInBlock = held !== undefined && withoutKeys(held) === withoutKeys(urn);
    const isMoved = instance.own === assigned.get(instance) && objects.at(urn) === undefined;
    if (staysInBlock && (!isMoved || objects.has(urn))) urns.set(instance, held);
    else if (!objects.has(urn)) urns.set(instance, urn);
  }
  const used = new Set(urns.values());
  const free = instances.map(({ urn }) => urn).filter((urn) => !used.has(urn) && !objects.has(urn));
  for (const instance of instances)
    if (!urns.has(instance)) urns.set(instance, free.shift() ?? spareUrn(instance.urn, objects));
  return urns;
}

/** For a resource that moves into a block whose names are all in use. */
function spareUrn(urn: string, objects: StackObjects): string {
  let spare = urn;
  while (objects.has(spare)) spare += "[0]";
  return spare;
}
