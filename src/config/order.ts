/**
 * Everything reachable from `starts`, each after what it depends on. Where that is impossible, `onCycle` gets the
 * members of the cycle and the edge that closes it is left out.
 */
export function dependencyOrder<T>(
  starts: Iterable<T>,
  dependenciesOf: (item: T) => Iterable<T>,
  onCycle?: (members: readonly T[]) => void,
): T[] {
  const finished = new Set<T>();
  const depths = new Map<T, number>();
  const path: { item: T; remaining: Iterator<T> }[] = [];
  const enter = (item: T): void => {
    const depth = depths.get(item);
    if (depth === undefined) {
      depths.set(item, path.length);
      path.push({ item, remaining: dependenciesOf(item)[Symbol.iterator]() });
    } else if (!finished.has(item)) {
      onCycle?.(path.slice(depth).map((step) => step.item));
    }
  };
  for (const start of starts) {
    enter(start);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const next = top.remaining.next();
      if (next.done) {
        finished.add(top.item);
        path.pop();
      } else {
        enter(next.value);
      }
    }
  }
  return [...finished];
}
