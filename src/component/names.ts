import { camelCase } from "../schema/names.ts";

/** Names that a package schema refuses, or that hide a member of every SDK's resource class. */
const RESERVED = new Set(["pulumi", "urn"]);

export function pascalCase(name: string): string {
  return camelCase(name.replaceAll("-", "_")).replace(/^_*(.)/, (_, first: string) => first.toUpperCase());
}

/** Whether every SDK can make a field of it. */
export function isFieldName(name: string): boolean {
  return /^_*[A-Za-z][\w-]*$/.test(name);
}

/** The Pulumi name of each HCL name. One that would take another's place keeps its own spelling. */
export function pulumiNames(hclNames: Iterable<string>): ReadonlyMap<string, string> {
  const sorted = [...hclNames].sort();
  const taken = new Set(sorted);
  return new Map(
    sorted.map((name) => {
      const camel = camelCase(name.replaceAll("-", "_"));
      const wanted = RESERVED.has(camel) ? `${camel}Value` : camel;
      const chosen = taken.has(wanted) ? name : wanted;
      taken.add(chosen);
      return [name, chosen];
    }),
  );
}
