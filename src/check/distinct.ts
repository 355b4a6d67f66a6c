import { type Diagnostic, withoutRepeats } from "../syntax/diagnostic.ts";
import { remembered } from "../values/memoize.ts";

/** How many instances of one block may each show their own form of a problem. */
const MOST_AT_ONE_PLACE = 10;

/** Drops repeats, as when every instance of a block meets one mistake, and says how many more there are. */
export function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const places = new Map<string, Diagnostic[]>();
  for (const diagnostic of withoutRepeats(diagnostics)) {
    const { severity, range, summary } = diagnostic;
    const place = `${severity}:${range?.file.name}:${range?.start}:${summary}`;
    remembered(places, place, () => []).push(diagnostic);
  }
  return [...places.values()].flatMap((atPlace) => {
    const more = atPlace.length - MOST_AT_ONE_PLACE;
    return atPlace
      .slice(0, MOST_AT_ONE_PLACE)
      .map((diagnostic, position) =>
        more > 0 && position === MOST_AT_ONE_PLACE - 1
          ? { ...diagnostic, detail: `${diagnostic.detail}\n(${more} more like this are not shown.)` }
          : diagnostic,
      );
  });
}
