import { distance } from "fastest-levenshtein";

const MAX_SUGGESTIONS = 100;

/** The candidate that `name` is most likely a misspelling of. */
export function closestName(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = withoutCaseOrSeparators(name);
  let best: string | undefined;
  let bestDistance = Math.min(3, Math.max(2, Math.ceil((wanted.length + 1) / 2)));
  for (const candidate of candidates) {
    const edits = distance(wanted, withoutCaseOrSeparators(candidate));
    if (candidate !== name && edits < bestDistance) {
      best = candidate;
      bestDistance = edits;
    }
  }
  return best;
}

/** A hint for a diagnostic, when some candidate is close. */
export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const closest = closestName(name, candidates);
  return closest === undefined ? undefined : `Did you mean "${closest}"?`;
}

export type Suggest = typeof didYouMean;

/**
 * A `didYouMean` that gives up after many uses. Each takes time in proportion to the candidates, so a flood would take
 * its square.
 */
export function limitedSuggestions(): Suggest {
  let used = 0;
  return (name, candidates) => (used++ < MAX_SUGGESTIONS ? didYouMean(name, candidates) : undefined);
}

const suggestersByNames = new WeakMap<object, Suggest>();

/** `didYouMean` among the keys of a map. It gives up on a large one after many uses. */
export function didYouMeanKey(name: string, names: ReadonlyMap<string, unknown>): string | undefined {
  if (names.size <= MAX_SUGGESTIONS) return didYouMean(name, names.keys());
  const suggest = suggestersByNames.get(names) ?? limitedSuggestions();
  suggestersByNames.set(names, suggest);
  return suggest(name, names.keys());
}

function withoutCaseOrSeparators(name: string): string {
  return name.toLowerCase().replace(/[_-]/g, "");
}
