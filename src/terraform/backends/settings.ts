import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { reasonOf } from "../../config/files.ts";
import { type Environment, userHome } from "../../sources/home.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import { tryConvert } from "../../values/convert.ts";
import { isMapping, isSequence } from "../../values/inspect.ts";
import { deepUnmarked } from "../../values/marking.ts";
import { BOOL, STRING } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import { Failure } from "./failure.ts";

/** The settings of any backend whose values no message may show. */
export const CREDENTIAL =
  /^(access_key|client_(certificate|private_key_pem)|credentials|headers|(customer_provided|encryption|secret|sse_customer)_key|(.+_)?(password|secret|token))$/;

export interface Surroundings {
  readonly directory: string;
  readonly environment: Environment;
  /** Takes each credential that is read, so that messages can be cleared of it. */
  readonly secrets: Set<string>;
}

/** A backend's settings, or those of a block in them. As in Terraform, an empty setting yields to the environment. */
export class Settings {
  readonly #values: ReadonlyMap<string, Value>;
  readonly #surroundings: Surroundings;
  /** `assume_role.` in that block. */
  readonly #prefix: string;

  constructor(values: ReadonlyMap<string, Value>, surroundings: Surroundings, prefix = "") {
    this.#values = new Map([...values].filter(([, value]) => value.kind !== "null"));
    this.#surroundings = surroundings;
    this.#prefix = prefix;
  }

  /** A misspelt setting could make us read another state. */
  allowOnly(names: readonly string[]): this {
    const unknown = [...this.#values.keys()].find((name) => !names.includes(name));
    if (unknown === undefined) return this;
    const detail = `The backend has no setting named "${this.#prefix}${unknown}".`;
    throw new Failure("configuration", detail, didYouMean(unknown, names));
  }

  has(name: string): boolean {
    return this.#values.has(name);
  }

  /** The setting, or else the first of the environment's `variables` that is set. */
  text(name: string, ...variables: readonly string[]): string | undefined {
    const value = this.#values.get(name);
    const text = (value && this.#asText(name, value)) || this.variable(...variables);
    return text && CREDENTIAL.test(name) ? this.secret(text) : text;
  }

  required(name: string, ...variables: readonly string[]): string {
    const text = this.text(name, ...variables);
    if (text !== undefined) return text;
    const hint = variables.length > 0 ? `Set it, or ${variables.join(" or ")}.` : undefined;
    throw new Failure("configuration", `The backend needs the setting "${this.#prefix}${name}".`, hint);
  }

  flag(name: string, ...variables: readonly string[]): boolean | undefined {
    const value = this.#values.get(name);
    if (!value) {
      const text = this.variable(...variables);
      return text === undefined ? undefined : /^(1|t|true)$/i.test(text);
    }
    const flag = tryConvert(value, BOOL);
    if (flag?.kind !== "bool") throw this.invalid(name, "true or false");
    return flag.value;
  }

  list(name: string): string[] | undefined {
    const value = this.#values.get(name);
    if (value && !isSequence(value)) throw this.invalid(name, "a list of strings");
    return value?.items.map((item) => this.#asText(name, item, "a list of strings"));
  }

  map(name: string): Map<string, string> | undefined {
    const value = this.#values.get(name);
    if (!value) return undefined;
    if (!isMapping(value)) throw this.invalid(name, "a map of strings");
    const map = new Map(
      Array.from(value.entries, ([key, item]) => [key, this.#asText(name, item, "a map of strings")]),
    );
    if (CREDENTIAL.test(name)) for (const text of map.values()) this.secret(text);
    return map;
  }

  /** A nested block or object, which may hold only `names`. One that is not there is empty. */
  block(name: string, names: readonly string[]): Settings {
    const written = this.#values.get(name);
    const value = written && isSequence(written) && written.items.length < 2 ? written.items[0] : written;
    if (value && !isMapping(value)) throw this.invalid(name, "an object");
    return new Settings(value?.entries ?? new Map(), this.#surroundings, `${this.#prefix}${name}.`).allowOnly(names);
  }

  /** Its errors do not quote it, since a URL may hold a password. */
  url(name: string, text: string): URL {
    const url = URL.canParse(text) ? new URL(text) : undefined;
    if (url?.protocol !== "https:" && url?.protocol !== "http:") throw this.invalid(name, "an http or https URL");
    return url;
  }

  /** The first of the environment's variables that is set and not empty. */
  variable(...names: readonly string[]): string | undefined {
    return names.map((name) => this.#surroundings.environment[name]).find(Boolean) || undefined;
  }

  /** Notes a credential that came from elsewhere than a setting. */
  secret<Text extends string | undefined>(text: Text): Text {
    if (text) this.#surroundings.secrets.add(text);
    return text;
  }

  /** An absolute path. `~` is the user's home. */
  path(written: string): string {
    const { directory, environment } = this.#surroundings;
    return /^~([/\\]|$)/.test(written) ? join(userHome(environment), written.slice(1)) : resolve(directory, written);
  }

  /** The file that `name` gives the path of. Its errors do not quote that, since it may be a credential by mistake. */
  async file(name: string, written: string): Promise<Buffer> {
    return readFile(this.path(written)).catch((cause: NodeJS.ErrnoException) => {
      const reason = reasonOf(Object.assign(new Error(cause.code), { code: cause.code }));
      throw new Failure("configuration", `The file that ${this.#prefix}${name} names cannot be read: ${reason}.`);
    });
  }

  /** What the file holds, for a setting that is either a path or the content itself. */
  async fileOrText(written: string): Promise<string> {
    return this.secret((await readFile(this.path(written), "utf8").catch(() => written)).trim());
  }

  invalid(name: string, wanted: string): Failure {
    return new Failure("configuration", `The setting "${this.#prefix}${name}" must be ${wanted}.`);
  }

  #asText(name: string, value: Value, wanted = "a string"): string {
    const text = tryConvert(deepUnmarked(value), STRING);
    if (text?.kind !== "string") throw this.invalid(name, wanted);
    return text.value;
  }
}
