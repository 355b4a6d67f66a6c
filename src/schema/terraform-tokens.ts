// The tokens that Pulumi's bridge gives to a Terraform provider's types. They are in every URN, so the driver's are the
// same.

import { memoize } from "../values/memoize.ts";
import type { ProviderSchemas } from "./provider-schemas.ts";

const DIGITS = ["Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"];

/** The token of each resource type and data source of one provider, in both directions. */
export class TerraformTokens {
  readonly #packageName: string;
  readonly #prefix: string;
  readonly #schemas: ProviderSchemas;
  readonly #tokens = memoize((kind: "resources" | "dataSources") => this.#assign(kind));
  readonly #types = memoize(
    (kind: "resources" | "dataSources") => new Map(Array.from(this.#tokens(kind), ([type, token]) => [token, type])),
  );

  constructor(packageName: string, schemas: ProviderSchemas) {
    const prefixes = new Set(schemas.names("resources").flatMap((type) => /^[^_]*(?=_)/.exec(type) ?? []));
    this.#packageName = packageName;
    this.#prefix = prefixes.size === 1 ? [...prefixes].join("") : packageName;
    this.#schemas = schemas;
  }

  /** Also for a resource type that the provider no longer has. */
  tokenOf(kind: "resources" | "dataSources", type: string): string {
    return this.#tokens(kind).get(type) ?? tokenNamed(this.#packageName, this.#memberName(kind, type));
  }

  typeOf(kind: "resources" | "dataSources", token: string): string | undefined {
    return this.#types(kind).get(token);
  }

  /** Pulumi compares tokens in lower case, so of two that then collide the later gets a number. */
  #assign(kind: "resources" | "dataSources"): ReadonlyMap<string, string> {
    const taken = new Set<string>();
    const tokens = new Map<string, string>();
    for (const type of this.#schemas.names(kind)) {
      const plain = this.#memberName(kind, type);
      let name = plain;
      for (let variant = 2; taken.has(name.toLowerCase()); variant++) name = `${plain}V${variant}`;
      taken.add(name.toLowerCase());
      tokens.set(type, tokenNamed(this.#packageName, name));
    }
    return tokens;
  }

  #memberName(kind: "resources" | "dataSources", type: string): string {
    if (kind === "dataSources") return `get${pascalCase(withoutPrefix(type, this.#prefix))}`;
    // `Provider` is the name of the package's own provider resource.
    const isProvider = type === `${this.#prefix}_provider`;
    return isProvider ? pascalCase(`${this.#packageName}_provider`) : resourceName(type, this.#prefix);
  }
}

/** The token of a resource type whose provider is not at hand, going by the type's first word. */
export function likelyToken(type: string): string {
  const prefix = type.split("_", 1)[0] ?? type;
  return tokenNamed(prefix, resourceName(type, prefix));
}

function resourceName(type: string, prefix: string): string {
  const name = pascalCase(withoutPrefix(type, prefix));
  return name.replace(/^(\d)(.?)/, (_, digit: string, next: string) => DIGITS[Number(digit)] + next.toUpperCase());
}

function withoutPrefix(type: string, prefix: string): string {
  return (type.startsWith(prefix) && type.slice(prefix.length)) || type;
}

export function pascalCase(name: string): string {
  return name.replace(/(?:[_-]+|^)([^_-]?)/g, (_, first: string) => first.toUpperCase());
}

export function tokenNamed(packageName: string, name: string): string {
  return `${packageName}:index/${name.charAt(0).toLowerCase()}${name.slice(1)}:${name}`;
}
