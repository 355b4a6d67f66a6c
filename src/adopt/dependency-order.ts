// The order of a stack's resources, and what each depends on.
import { blockAddress } from "../config/instance-address.ts";
import { remembered } from "../values/memoize.ts";

import type { Declared } from "./replay.ts";

export interface Ordered {
  readonly resource: Declared;
  /** The URNs of resources that come before it. */
  readonly dependencies: readonly string[];
}

/**
 * A resource depends on what the program says, and on what Terraform recorded of it beyond that. So one that the code
 * has dropped, or no longer refers to, is still deleted in its turn. `resources` are in an order that suits the
 * program, and a recorded dependency that would close a circle is left out.
 */
export function inDependencyOrder(resources: readonly Declared[]): Ordered[] {
  const recorded = recordedDependencies(resources);
  const present = new Set(resources.map(({ urn }) => urn));
  const live = new Set(resources.filter(({ instance }) => !instance?.isDeposed).map(({ urn }) => urn));
  const placed = new Set<string>();
  const ordered: Ordered[] = [];
  const dependenciesOf = (resource: Declared): string[] => [
    ...(resource.registration?.dependencies ?? []),
    ...(recorded.get(resource) ?? []),
  ];
  const isReady = (resource: Declared): boolean => {
    // A deposed object comes after the one that replaced it, which has the same URN.
    const successor = resource.instance?.isDeposed && live.has(resource.urn) ? resource.urn : "";
    const needs = [
      resource.parent ?? "",
      resource.provider ?? "",
      successor,
      ...(resource.registration?.replaceWith ?? []),
      ...dependenciesOf(resource),
    ];
    return needs.every((urn) => placed.has(urn) || !present.has(urn));
  };
  const place = (resource: Declared): void => {
    ordered.push({ resource, dependencies: [...new Set(dependenciesOf(resource))].filter((urn) => placed.has(urn)) });
    placed.add(resource.urn);
  };
  for (let waiting = resources; waiting.length > 0; ) {
    const rest: Declared[] = [];
    for (const resource of waiting) {
      if (isReady(resource)) place(resource);
      else rest.push(resource);
    }
    if (rest.length === waiting.length) place(rest.shift() as Declared);
    waiting = rest;
  }
  return ordered;
}

/** Terraform records whole blocks, and all that lies behind them too. What the program implies is left out. */
function recordedDependencies(resources: readonly Declared[]): Map<Declared, string[]> {
  const instancesOf = new Map<string, string[]>();
  /** By URN, the blocks that a resource belongs to or comes after in the program. */
  const implied = new Map<string, ReadonlySet<string>>();
  for (const { urn, instance, registration } of resources) {
    if (instance?.isDeposed) continue;
    const behind = new Set((registration?.dependencies ?? []).flatMap((each) => [...(implied.get(each) ?? [])]));
    if (instance) {
      behind.add(blockAddress(instance.address));
      remembered(instancesOf, blockAddress(instance.address), () => []).push(urn);
    }
    implied.set(urn, behind);
  }
  const dropped = new Set(
    resources.filter((each) => !each.registration && !each.instance?.isDeposed).map(({ urn }) => urn),
  );
  return new Map(
    resources.map((resource) => {
      const known = resource.registration && implied.get(resource.urn);
      const urns = (resource.instance?.dependencies ?? []).flatMap((block) =>
        (instancesOf.get(block) ?? []).filter((urn) => !known?.has(block) || dropped.has(urn)),
      );
      return [resource, urns];
    }),
  );
}
