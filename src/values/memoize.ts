/** What `known` holds for the key, computed and put there the first time. */
export function remembered<Key, Answer>(known: Map<Key, Answer>, key: Key, compute: (key: Key) => Answer): Answer {
  const found = known.get(key);
  if (found !== undefined || known.has(key)) return found as Answer;
  const answer = compute(key);
  known.set(key, answer);
  return answer;
}

/** Computes the answer for each key once. Keys are compared by identity. */
export function memoize<Key, Answer>(compute: (key: Key) => Answer): (key: Key) => Answer {
  const answers = new Map<Key, Answer>();
  return (key) => remembered(answers, key, compute);
}

/** Memoizes without keeping a key alive. */
export function memoizeWeakly<Key extends object, Answer>(compute: (key: Key) => Answer): (key: Key) => Answer {
  const answers = new WeakMap<Key, Answer>();
  return (key) => {
    if (!answers.has(key)) answers.set(key, compute(key));
    return answers.get(key) as Answer;
  };
}

const MOST_RECENT = 1000;

/**
 * Memoizes for a cache that outlives a run. It starts afresh when full, so that computed keys cannot fill the memory.
 */
export function memoizeRecent<Answer>(compute: (key: string) => Answer): (key: string) => Answer {
  const answers = new Map<string, Answer>();
  return (key) => {
    if (answers.size > MOST_RECENT) answers.clear();
    return remembered(answers, key, compute);
  };
}

/** The items under their keys, in their order. Node 20 has no `Map.groupBy`. */
export function groupedBy<Key, Item>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) remembered(groups, keyOf(item), () => []).push(item);
  return groups;
}
