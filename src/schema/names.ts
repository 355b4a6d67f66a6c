/** The HCL spelling of a Pulumi name: `HTTPServer` is `http_server`, and `ipv6Address` is `ipv6_address`. */
export function snakeCase(name: string): string {
  return name.replace(/(?<=[^A-Z_])[A-Z]|(?<=[A-Z])[A-Z](?=[^A-Z\d])/g, "_$&").toLowerCase();
}

/** The bridge's spelling of a Terraform name. Leading underscores stay, and so does one at the end. */
export function camelCase(name: string): string {
  return name.replace(/(?<=[^_])_+([^_]?)/g, (_, next: string) => (next === "" ? "_" : next.toUpperCase()));
}

/** A package's or provider's name as it starts a type: `azure-native` gives `azure_native`. */
export function typePrefix(name: string): string {
  return name.replaceAll("-", "_");
}

/** The longest of the names that a type starts with, in either spelling. */
export function prefixOf(type: string, names: Iterable<string>): string | undefined {
  const written = `${typePrefix(type)}_`;
  let longest: string | undefined;
  for (const name of names) {
    if (written.startsWith(`${typePrefix(name)}_`) && name.length > (longest?.length ?? 0)) longest = name;
  }
  return longest;
}

/** Followed by a provider's name, the type of an explicit provider. */
export const PROVIDER_TYPE_PREFIX = "pulumi_providers_";
