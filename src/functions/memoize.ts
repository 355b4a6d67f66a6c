const CAPACITY = 1000;

/** Remembers a pure function's results. It starts afresh when full, so that computed keys cannot fill the memory. */
export function memoize<T>(compute: (key: string) => T): (key: string) => T {
  const results = new Map<string, T>();
  return (key) => {
    let result = results.get(key);
    if (result === undefined) {
      result = compute(key);
      if (results.size === CAPACITY) results.clear();
      results.set(key, result);
    }
    return result;
  };
}
