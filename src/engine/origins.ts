// Dependencies that the engine reports apart from the values, or not at all.
import { deepMarks, withMarks } from "../values/marking.ts";
import { joinMarks, resourcesIn } from "../values/marks.ts";
import type { Properties } from "./monitor.ts";

/**
 * Gives every result the marks of all the arguments, since an engine without output values cannot say which came from
 * which.
 */
export function derivedFrom(args: Properties, results: Properties): Properties {
  const marks = Array.from(args.values(), deepMarks).reduce(joinMarks, undefined);
  return marks ? new Map(Array.from(results, ([name, value]) => [name, withMarks(value, marks)])) : results;
}

/** Leaves out the URNs that some part of the output already has as an origin, which is more exact. */
export function beyondOrigins(
  dependencies: ReadonlyMap<string, readonly string[]>,
  outputs: Properties,
): Map<string, readonly string[]> {
  const beyond = new Map<string, readonly string[]>();
  for (const [name, urns] of dependencies) {
    const output = outputs.get(name);
    const carried = new Set(Array.from(resourcesIn(output && deepMarks(output)?.origin), ({ urn }) => urn));
    beyond.set(
      name,
      urns.filter((urn) => !carried.has(urn)),
    );
  }
  return beyond;
}
