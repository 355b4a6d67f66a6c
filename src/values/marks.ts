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

/** The resources a value came from. A tree, so that joining two takes constant time; `resourcesIn` flattens it. */
export type Origin = ResourceIdentity | { readonly left: Origin; readonly right: Origin };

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

export function resourcesIn(origin: Origin | undefined): Set<ResourceIdentity> {
  const resources = new Set<ResourceIdentity>();
  const seen = new Set<Origin>();
  const pending = origin === undefined ? [] : [origin];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if ("urn" in next) {
      resources.add(next);
    } else if (!seen.has(next)) {
      seen.add(next);
      pending.push(next.right, next.left);
    }
  }
  return resources;
}
