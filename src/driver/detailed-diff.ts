// The difference between two states of an object, as the engine shows it.

import type { Sent } from "../../proto/codec.ts";
import type { DiffResponse } from "../../proto/generated/provider.ts";
import { printPropertyPath } from "../schema/paths.ts";
import { nullValue } from "../values/build.ts";
import { isMapping, isSequence, isWhollyKnown } from "../values/inspect.ts";
import { areIdentical, keyedMembersOf, memberAt } from "../values/paths.ts";
import { identityOf as setIdentityOf } from "../values/set-order.ts";
import type { ValuePath } from "../values/unify.ts";
import type { Value } from "../values/value.ts";

/** An object before and after, and the paths that force a replacement. */
export interface Change {
  readonly before: Value;
  readonly after: Value;
  readonly requiresReplace: readonly ValuePath[];
}

/** The properties from which the engine will take the two sides of each entry. */
export interface Sides {
  readonly olds: Value;
  readonly news: Value;
}

type Kind = "ADD" | "DELETE" | "UPDATE";

interface Entry {
  readonly path: ValuePath;
  readonly kind: Kind;
}

export function diffOf({ before, after, requiresReplace }: Change, sides?: Sides): Sent<typeof DiffResponse> {
  const entries = entriesAt([], before, after);
  const detailedDiff = new Map(
    entries.map(({ path, kind }) => {
      // The engine would show a side that it cannot find as null, but a missing value that is added as unknown.
      const shown =
        kind === "UPDATE" && sides && !(hasPath(sides.olds, path) && hasPath(sides.news, path)) ? "ADD" : kind;
      const replaces = requiresReplace.some((forcing) => overlap(forcing, path, before));
      return [printPropertyPath(path), { kind: replaces ? (`${shown}_REPLACE` as const) : shown }];
    }),
  );
  const topLevel = (paths: readonly ValuePath[]): string[] => [...new Set(paths.map(([name]) => String(name)))];
  return {
    changes: "DIFF_SOME",
    detailedDiff,
    hasDetailedDiff: true,
    diffs: topLevel(entries.map(({ path }) => path)),
    replaces: topLevel(requiresReplace),
  };
}

function entriesAt(path: ValuePath, before: Value, after: Value): Entry[] {
  if (areIdentical(before, after)) return [];
  if (before.kind === "null" || after.kind === "null")
    return [{ path, kind: before.kind === "null" ? "ADD" : "DELETE" }];
  const isSecret = path.length > 0 && (before.marks?.sensitive || after.marks?.sensitive);
  const areAlike = (isSequence(before) && isSequence(after)) || (isMapping(before) && isMapping(after));
  if (isSecret || !areAlike) return [{ path, kind: "UPDATE" }];
  const [olds, news] = [new Map(keyedMembersOf(before)), new Map(keyedMembersOf(after))];
  if (before.kind === "set") dropShared(olds, news);
  const entries = [...new Set([...olds.keys(), ...news.keys()])].flatMap((key) =>
    entriesAt([...path, key], olds.get(key) ?? nullValue(), news.get(key) ?? nullValue()),
  );
  // They may differ only in a null member, or in a key that the engine's paths cannot spell.
  const canSpell = entries.every(({ path: inner }) => !/^\*?$|\\/.test(String(inner[path.length])));
  return entries.length > 0 && canSpell ? entries : path.length > 0 ? [{ path, kind: "UPDATE" }] : entries;
}

/** A member of a set that only changes its place has not changed. */
function dropShared(olds: Map<string | number, Value>, news: Map<string | number, Value>): void {
  const places = new Map(
    [...olds].flatMap(([place, member]) => (isWhollyKnown(member) ? [[setIdentityOf(member), place] as const] : [])),
  );
  for (const [place, member] of news) {
    const earlier = isWhollyKnown(member) ? places.get(setIdentityOf(member)) : undefined;
    if (earlier !== undefined && olds.delete(earlier)) news.delete(place);
  }
}

/** Whether one path lies within the other. A provider's path into a set stands for the whole set. */
function overlap(a: ValuePath, b: ValuePath, value: Value | undefined): boolean {
  const [step, ...rest] = a;
  if (step === undefined || b.length === 0 || value?.kind === "set") return true;
  return String(step) === String(b[0]) && overlap(rest, b.slice(1), memberAt(value, step));
}

function hasPath(value: Value, path: ValuePath): boolean {
  const part = path.reduce<Value | undefined>(
    (whole, step) => (whole?.kind === "unknown" ? whole : memberAt(whole, step)),
    value,
  );
  return part !== undefined && part.kind !== "null";
}

export const NO_CHANGE: Sent<typeof DiffResponse> = { changes: "DIFF_NONE", hasDetailedDiff: true };
