/** A resource that the engine has registered. */
export interface ResourceIdentity {
  readonly urn: string;
  /** The logical name in the URN. */
  readonly name: string;
  readonly type: string;
  /** Absent for a component, and empty while it is unknown. */
  readonly id?: string;
  readonly packageVersion?: string;
}

/** What a value took from a resource. */
export interface AttributeRead {
  readonly resource: ResourceIdentity;
  /** Absent where the value may depend on any of them. */
  readonly attribute?: string;
}

/** The resources a value came from. A tree, so that joining two takes constant time; `resourcesIn` flattens it. */
export type Origin = ResourceIdentity | AttributeRead | { readonly left: Origin; readonly right: Origin };

/** What travels with a value into everything derived from it. */
export interface Marks {
  readonly sensitive: boolean;
  readonly ephemeral: boolean;
  /**
   * The resources that the value came from.
   * It never changes a result, and is kept even where Terraform drops `sensitive` and `ephemeral`.
   */
  readonly origin: Origin | undefined;
}

export const SENSITIVE: Marks = { sensitive: true, ephemeral: false, origin: undefined };
export const EPHEMERAL: Marks = { sensitive: false, ephemeral: true, origin: undefined };

/** Whether a value with these marks must be kept out of messages and of plain state. */
export function isSecret(marks: Marks | undefined): boolean {
  return marks !== undefined && (marks.sensitive || marks.ephemeral);
}

export function comingFrom(origin: Origin): Marks {
  return { sensitive: false, ephemeral: false, origin };
}

export function joinMarks(a: Marks | undefined, b: Marks | undefined): Marks | undefined {
  if (a === undefined || a === b) return b;
  if (b === undefined) return a;
  return {
    sensitive: a.sensitive || b.sensitive,
    ephemeral: a.ephemeral || b.ephemeral,
    origin: joinOrigins(a.origin, b.origin),
  };
}

function joinOrigins(left: Origin | undefined, right: Origin | undefined): Origin | undefined {
  if (left === undefined || left === right) return right;
  return right === undefined ? left : { left, right };
}

/** The marks of one attribute of an object. Those of a resource then say which attribute was read. */
export function marksOfAttribute(
  marks: Marks | undefined,
  resource: ResourceIdentity | undefined,
  attribute: string,
): Marks | undefined {
  return resource && marks?.origin === resource ? { ...marks, origin: { resource, attribute } } : marks;
}

export function resourcesIn(origin: Origin | undefined): Set<ResourceIdentity> {
  const resources = new Set<ResourceIdentity>();
  for (const { resource } of readsIn(origin)) resources.add(resource);
  return resources;
}

/** Marks an attribute that leaves its resource by another way than a traversal. */
export function readingOf(resource: ResourceIdentity | undefined, attribute: string): Marks | undefined {
  return resource && comingFrom({ resource, attribute });
}

/** May give the same read more than once. */
export function readsIn(origin: Origin | undefined): AttributeRead[] {
  const reads: AttributeRead[] = [];
  const seen = new Set<Origin>();
  const pending = origin === undefined ? [] : [origin];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (seen.has(next)) continue;
    seen.add(next);
    if ("left" in next) pending.push(next.right, next.left);
    else reads.push("urn" in next ? { resource: next } : next);
  }
  return reads;
}
