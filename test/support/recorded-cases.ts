import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const CASES = join(import.meta.dirname, "../cases");

export function casesIn(kind: string) {
  return readdirSync(join(CASES, kind))
    .filter((file) => file.endsWith(".json"))
    .map((file) => ({ name: file.slice(0, -5), ...JSON.parse(readFileSync(join(CASES, kind, file), "utf8")) }));
}

export function decoded(files = {}) {
  return Object.fromEntries(
    Object.entries(files).map(([name, text]) => [name, text?.base64 ? Buffer.from(text.base64, "base64") : text]),
  );
}
