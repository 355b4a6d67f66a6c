import { isResourceReference } from "../../schema/reference.ts";
import { isMapping, isSequence, isWhollyKnown, membersOf } from "../../values/inspect.ts";
import { deepMarks, withMarks } from "../../values/marking.ts";
import { comingFrom, type ResourceIdentity, resourcesIn } from "../../values/marks.ts";
import type { Value } from "../../values/value.ts";

/** The nearest resources that something depends on. Shared, so never changed. */
export type Upstream = ReadonlySet<ResourceIdentity>;

export const NO_UPSTREAM: Upstream = new Set();

/** Stands for the resources that a run does not register, so that it registers none that depends on them either. */
export const LEFT_OUT: ResourceIdentity = { urn: "", name: "", type: "" };

/**
 * As in Terraform, a reference depends on every instance of a block. Past this many it depends on just those whose
 * values it uses, or a `for_each` over another block's instances would take quadratic space in state.
 */
export const WHOLE_BLOCK_LIMIT = 100;

export function unionOf(parts: readonly Upstream[]): Upstream {
  let largest = NO_UPSTREAM;
  for (const part of parts) if (part.size > largest.size) largest = part;
  let union: Set<ResourceIdentity> | undefined;
  for (const part of parts) {
    if (part === largest) continue;
    for (const resource of part) {
      if (largest.has(resource)) continue;
      union ??= new Set(largest);
      union.add(resource);
    }
  }
  return union ?? largest;
}

/** The upstream of something that refers to `sources` and ends up with `values`. */
export function upstreamOf(sources: readonly Upstream[], values: Iterable<Value | undefined>): Upstream {
  if (sources.every((source) => source.size <= WHOLE_BLOCK_LIMIT)) return unionOf(sources);
  const used = [...originsOf(values)];
  return unionOf(
    sources.map((source) => {
      const usedPart = source.size > WHOLE_BLOCK_LIMIT ? used.filter((resource) => source.has(resource)) : [];
      return usedPart.length > 0 ? new Set(usedPart) : source;
    }),
  );
}

/** The resources that the values came from. */
export function originsOf(values: Iterable<Value | undefined>): Upstream {
  const parts: Upstream[] = [];
  for (const value of values) {
    const origin = value && deepMarks(value)?.origin;
    if (origin) parts.push(resourcesIn(origin));
  }
  return unionOf(parts);
}

export function comingFromAll(value: Value, resources: Iterable<ResourceIdentity>): Value {
  let marked = value;
  for (const resource of resources) marked = withMarks(marked, comingFrom(resource));
  return marked;
}

export function urnsOf(resources: Iterable<ResourceIdentity>): string[] {
  return Array.from(resources, (resource) => resource.urn).filter((urn) => urn !== LEFT_OUT.urn);
}

/**
 * For each property, the URNs that its value came from, leaving out references to whole resources: a provider that
 * builds or calls something waits for those itself.
 */
export function urnsBesideReferences(properties: ReadonlyMap<string, Value>): Map<string, string[]> {
  const plainParts = (value: Value): Value[] => leavesOf(value).filter((leaf) => !isResourceReference(leaf));
  return new Map(Array.from(properties, ([name, value]) => [name, urnsOf(originsOf(plainParts(value)))]));
}

/**
 * A provider may say which of its arguments each part of an answer came from. A resource that only some parts came
 * from is then left to the origins of those parts, so that what uses the others does not depend on it.
 */
export function upstreamOfAnswer(upstream: Upstream, inputs: ReadonlyMap<string, Value>, answer: Value): Upstream {
  const given = new Set(urnsOf(originsOf(inputs.values())));
  if (given.size === 0 || !isWhollyKnown(answer)) return upstream;
  const common = new Set(given);
  for (const leaf of leavesOf(answer)) {
    // The host fills in an output that the provider leaves out.
    if (leaf.kind === "null" || isSequence(leaf) || isMapping(leaf)) continue;
    const own = new Set(urnsOf(originsOf([leaf])));
    for (const urn of common) if (!own.has(urn)) common.delete(urn);
  }
  return new Set([...upstream].filter(({ urn }) => common.has(urn) || !given.has(urn)));
}

/** The parts of a value that hold no others, each with the marks of all that holds it. */
function leavesOf(value: Value): Value[] {
  const leaves: Value[] = [];
  const pending = [value];
  for (const next of pending) {
    const members = [...membersOf(next)];
    if (members.length === 0) leaves.push(next);
    for (const member of members) pending.push(withMarks(member, next.marks));
  }
  return leaves;
}
