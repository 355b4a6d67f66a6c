import { deepMarks, withMarks } from "../values/marking.ts";
import { comingFrom, type ResourceIdentity, resourcesIn } from "../values/marks.ts";
import type { Value } from "../values/value.ts";

/** The nearest resources that something depends on. Shared, so never changed. */
export type Upstream = ReadonlySet<ResourceIdentity>;

export const NO_UPSTREAM: Upstream = new Set();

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
  return Array.from(resources, (resource) => resource.urn);
}

/** For each property, the URNs of the resources that its value came from. */
export function urnsByProperty(properties: ReadonlyMap<string, Value>): Map<string, string[]> {
  return new Map(Array.from(properties, ([name, value]) => [name, urnsOf(originsOf([value]))]));
}
