/** Undefined when the text is not JSON. The parser's own message is dropped, since it quotes the text. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** What stands at a path in a JSON document, or undefined. */
export function member(document: unknown, ...path: readonly (string | number)[]): unknown {
  let current = document;
  for (const step of path) {
    if (typeof current !== "object" || current === null || !Object.hasOwn(current, step)) return undefined;
    current = Reflect.get(current, step);
  }
  return current;
}

export function textMember(document: unknown, ...path: readonly (string | number)[]): string | undefined {
  const value = member(document, ...path);
  return typeof value === "string" ? value : undefined;
}

/** The items of a member that is a list, and none for anything else. */
export function itemsOf(document: unknown, name: string): unknown[] {
  const value = member(document, name);
  return Array.isArray(value) ? value : [];
}

/** The members of a member that is an object, and none for anything else. */
export function entriesOf(document: unknown, name: string): [string, unknown][] {
  const value = member(document, name);
  return typeof value === "object" && value !== null ? Object.entries(value) : [];
}
