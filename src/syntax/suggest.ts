import { distance } from "fastest-levenshtein";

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

function withoutCaseOrSeparators(name: string): string {
  return name.toLowerCase().replace(/[_-]/g, "");
}
