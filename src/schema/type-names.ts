import { snakeCase } from "./names.ts";

/** The resources or the functions of a package, by the names that HCL gives them after the package's prefix. */
export class TypeNames {
  readonly tokens: readonly string[];
  readonly #moduleFormat: RegExp;
  readonly #areFunctions: boolean;
  #byKey: ReadonlyMap<string, readonly string[]> | undefined;

  constructor(tokens: readonly string[], moduleFormat: string | undefined, areFunctions: boolean) {
    // A method is a function too, with a slash in its name.
    this.tokens = tokens.filter((token) => !token.slice(token.lastIndexOf(":")).includes("/"));
    this.#moduleFormat = new RegExp((moduleFormat || "(.*)").replaceAll("(?P<", "(?<"));
    this.#areFunctions = areFunctions;
  }

  /** The tokens that an HCL name may mean. More than one means that the name is ambiguous. */
  find(name: string): readonly string[] {
    const exact = name.includes("__") ? this.tokens.filter((token) => exactName(token) === name) : [];
    if (exact.length > 0) return exact;
    const key = keyOf(name);
    const found = this.#lookUp(key) ?? this.#lookUp(`get ${key}`) ?? [];
    if (found.length < 2) return found;
    const spelledSo = found.filter((token) => this.#plainNames(token).includes(name));
    return spelledSo.length > 0 ? spelledSo : found;
  }

  /** The shortest name that `isFree` and that means this token alone. */
  nameOf(token: string, isFree: (name: string) => boolean): string {
    const name = this.#plainNames(token).find((candidate) => {
      const found = this.find(candidate);
      return found.length === 1 && found[0] === token && isFree(candidate);
    });
    return name ?? exactName(token);
  }

  /**
   * The schema's spelling of a token, which may be written with its module's name in the place of its path, and without
   * the module `index`.
   */
  fullToken(written: string): string | undefined {
    const parts = written.split(":");
    const [path = "", member = ""] = parts.length === 2 ? ["", parts[1]] : parts.slice(1);
    const modules = [path === "index" ? "" : path, this.#split(`${parts[0]}:${path}:${member}`).module];
    const candidates = modules.flatMap((module) =>
      (this.#lookUp(keyOf(module + member)) ?? []).filter((token) => token.endsWith(`:${member}`)),
    );
    return candidates.includes(written) ? written : candidates[0];
  }

  #lookUp(key: string): readonly string[] | undefined {
    this.#byKey ??= this.#index();
    return this.#byKey.get(key);
  }

  #index(): ReadonlyMap<string, readonly string[]> {
    const byKey = new Map<string, string[]>();
    const add = (key: string, token: string): void => {
      byKey.set(key, [...(byKey.get(key) ?? []), token]);
    };
    for (const token of this.tokens) {
      const { module, member, withoutGet } = this.#split(token);
      add(keyOf(module + member), token);
      if (withoutGet) add(`get ${keyOf(module + withoutGet)}`, token);
    }
    return byKey;
  }

  #plainNames(token: string): string[] {
    const { module, member, withoutGet } = this.#split(token);
    return [withoutGet, member].flatMap((name) =>
      name ? [identifier([module, name].filter(Boolean).map(snakeCase).join("_"))] : [],
    );
  }

  #split(token: string): { module: string; member: string; withoutGet?: string } {
    const [, path = "", member = ""] = token.split(":");
    const module = this.#moduleFormat.exec(path)?.[1] ?? "";
    return {
      module: module === "index" || token.startsWith("pulumi:pulumi:") ? "" : module,
      member,
      withoutGet: this.#areFunctions ? /^get(.+)/i.exec(member)?.[1] : undefined,
    };
  }
}

/** The way out when names collide: the token's module and member as the schema spells them, with two underscores. */
export function exactName(token: string): string {
  const [, path = "", member = ""] = token.split(":");
  return `${identifier(path)}__${identifier(member)}`;
}

function identifier(text: string): string {
  return text.replace(/[^\p{L}\p{N}]+/gu, "_");
}

function keyOf(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}
