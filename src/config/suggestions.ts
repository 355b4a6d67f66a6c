import { didYouMean } from "../syntax/suggest.ts";

const MAX_SUGGESTIONS = 100;

export type Suggest = typeof didYouMean;

/**
 * A `didYouMean` that gives up after many uses. Each takes time in proportion to the module, so a flood would take its
 * square.
 */
export function limitedSuggestions(): Suggest {
  let used = 0;
  return (name, candidates) => (used++ < MAX_SUGGESTIONS ? didYouMean(name, candidates) : undefined);
}
