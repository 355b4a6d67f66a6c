import { LimitError, MAX_VALUE_DEPTH } from "./limits.ts";
import type { Marks, ResourceIdentity } from "./marks.ts";
import { spendMemory } from "./memory.ts";
import { objectType, type Type, tupleType } from "./type.ts";
import type { MappingValue, SequenceValue, Value } from "./value.ts";

const COLLECTION_BYTES = 256;
const MEMBER_BYTES = 64;

/**
 * What is known about a collection's members, at any depth. All differently marked copies of one collection share it,
 * so that no question about a big value is answered by walking it twice.
 */
export class Contents {
  readonly depth: number;
  /** The number of values, this one included. */
  readonly size: number;
  readonly hasUnknown: boolean;
  readonly hasMarks: boolean;
  /** Filled in on first use. */
  type: Type | undefined;
  memberMarks: Marks | undefined = undefined;
  withoutMarks: Value | undefined = undefined;
  conversions: { readonly type: Type; readonly result: Value }[] | undefined = undefined;

  constructor(members: Iterable<Value>, type: Type | undefined) {
    let depth = 0;
    let count = 0;
    let size = 1;
    let hasUnknown = false;
    let hasMarks = false;
    for (const member of members) {
      const inner = contentsOf(member);
      count++;
      size += inner?.size ?? 1;
      depth = Math.max(depth, inner?.depth ?? 0);
      hasUnknown ||= inner?.hasUnknown ?? member.kind === "unknown";
      hasMarks ||= member.marks !== undefined || inner?.hasMarks === true;
    }
    if (depth >= MAX_VALUE_DEPTH) throw new LimitError(`A value may nest at most ${MAX_VALUE_DEPTH} levels deep.`);
    spendMemory(COLLECTION_BYTES + MEMBER_BYTES * count);
    this.depth = depth + 1;
    this.size = size;
    this.hasUnknown = hasUnknown;
    this.hasMarks = hasMarks;
    this.type = type;
  }
}

/** Lists, sets, tuples, maps and objects all have this one shape, which keeps reading them fast. */
class Collection {
  readonly kind: (SequenceValue | MappingValue)["kind"];
  readonly marks: Marks | undefined;
  readonly items: readonly Value[] | undefined;
  readonly entries: ReadonlyMap<string, Value> | undefined;
  readonly resource: ResourceIdentity | undefined;
  readonly #contents: Contents;

  constructor(
    kind: Collection["kind"],
    marks: Marks | undefined,
    items: Collection["items"],
    entries: Collection["entries"],
    resource: ResourceIdentity | undefined,
    contents: Contents,
  ) {
    this.kind = kind;
    this.marks = marks;
    this.items = items;
    this.entries = entries;
    this.resource = resource;
    this.#contents = contents;
  }

  get contents(): Contents {
    return this.#contents;
  }

  /** Most tuples and objects are never asked for their type, so it is built on demand. */
  get type(): Type {
    this.#contents.type ??= this.#structuralType();
    return this.#contents.type;
  }

  #structuralType(): Type {
    if (this.items) return tupleType(this.items.map((item) => item.type));
    const attributes = new Map<string, Type>();
    for (const [name, member] of this.entries ?? []) attributes.set(name, member.type);
    return objectType(attributes);
  }
}

/** What is known about the members of a known collection. Undefined for any other value. */
export function contentsOf(value: Value): Contents | undefined {
  return value instanceof Collection ? value.contents : undefined;
}

/** Makes a list, a set or a tuple, checking none of the promises of `value.ts`. A tuple needs no `type`. */
export function rawSequence<K extends SequenceValue["kind"]>(
  kind: K,
  items: readonly Value[],
  type: Type | undefined,
  marks?: Marks,
): Extract<Value, { kind: K }> {
  const value: unknown = new Collection(kind, marks, items, undefined, undefined, new Contents(items, type));
  return value as Extract<Value, { kind: K }>;
}

/** Makes a map or an object, checking none of the promises of `value.ts`. An object needs no `type`. */
export function rawMapping<K extends MappingValue["kind"]>(
  kind: K,
  entries: ReadonlyMap<string, Value>,
  type: Type | undefined,
  resource?: ResourceIdentity,
): Extract<Value, { kind: K }> {
  const contents = new Contents(entries.values(), type);
  const value: unknown = new Collection(kind, undefined, undefined, entries, resource, contents);
  return value as Extract<Value, { kind: K }>;
}

/** The same value with exactly these marks of its own, in constant time. */
export function replaceMarks<V extends Value>(value: V, marks: Marks | undefined): V {
  if (value.marks === marks) return value;
  if (!(value instanceof Collection)) return { ...value, marks };
  const copy: unknown = new Collection(value.kind, marks, value.items, value.entries, value.resource, value.contents);
  return copy as V;
}
