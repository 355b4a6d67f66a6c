// What an object is known to hold, in a form that can be compared across the ways in which providers store it.

import { isMapping, isSequence } from "../../../values/inspect.ts";
import { numberText } from "../../../values/number-text.ts";
import type { Value } from "../../../values/value.ts";

/**
 * One fact, a path and a value, for each known part, and for the length of each list. A path has no indexes, since the
 * members of a
 * set come in any order. What is null or empty gives none, since providers do not keep those apart.
 */
export function factsOf(attributes: Iterable<readonly [string, Value]>): Set<string> {
  const facts = new Set<string>();
  const pending = Array.from(attributes, ([name, value]): [string, Value] => [JSON.stringify(name), value]);
  for (const [path, value] of pending) {
    if (isMapping(value)) {
      for (const [key, member] of value.entries) pending.push([path + JSON.stringify(key), member]);
    } else if (isSequence(value)) {
      if (value.items.length > 0) facts.add(`${path}#\0${value.items.length}`);
      for (const item of value.items) pending.push([path, item]);
    } else if (value.kind === "number") {
      facts.add(`${path}\0${numberText(value.value)}`);
    } else if (value.kind === "bool" || (value.kind === "string" && value.value !== "")) {
      facts.add(`${path}\0${value.value}`);
    }
  }
  return facts;
}

export function pathOfFact(fact: string): string {
  return fact.slice(0, fact.indexOf("\0"));
}

export function holdsAll(held: ReadonlySet<string>, wanted: Iterable<string>): boolean {
  for (const fact of wanted) if (!held.has(fact)) return false;
  return true;
}
