// A provider's calls in terms of values. What must hold between the calls is in `change/`.

import type { Sent } from "../../proto/codec.ts";
import { nullValue } from "../values/build.ts";
import type { Type } from "../values/type.ts";
import type { ValuePath } from "../values/unify.ts";
import type { Value } from "../values/value.ts";
import { fromTerraformJson } from "./json.ts";
import { fromMsgpack, toMsgpack } from "./msgpack.ts";
import type { Plugin } from "./plugin.ts";
import { PluginError } from "./plugin.ts";
import type { DynamicValue, Protocol } from "./protocol.ts";
import type { WireDiagnostic, WirePath } from "./protocol-schema.ts";
import type { Schema } from "./schema.ts";

/** An error or a warning of a provider, or one of ours about its answer. It may quote a secret. */
export interface ProviderDiagnostic {
  readonly severity: "error" | "warning";
  readonly summary: string;
  readonly detail: string;
  /** The argument that it is about. */
  readonly path?: ValuePath;
}

/** Ends an operation whose errors are among its diagnostics. */
export class Refused extends Error {}

/** Adds an error to the diagnostics, and ends the operation. */
export function refuseWith(
  diagnostics: ProviderDiagnostic[],
  summary: string,
  detail: string,
  path?: ValuePath,
): never {
  diagnostics.push({ severity: "error", summary, detail, path });
  throw new Refused();
}

/** One real object, or the plan for one: its attributes, and what the provider keeps beside them. */
export interface RemoteObject {
  readonly value: Value;
  readonly private: Uint8Array;
  readonly identity?: Value;
}

/** An object as it was stored, perhaps by an older version of its provider or under another type. */
export interface StoredObject {
  /** The provider's source with its host, and the resource type. */
  readonly source: string;
  readonly type: string;
  readonly schemaVersion: number;
  readonly json: string;
  readonly private: Uint8Array;
  readonly identity?: { readonly version: number; readonly json: string };
}

export interface PlanAnswer extends RemoteObject {
  readonly requiresReplace: readonly ValuePath[];
  /** The provider is built on the old SDK, which cannot keep the rules for plans and results. */
  readonly isLegacy: boolean;
}

/** An ephemeral resource between its opening and its closing. */
export interface Lease {
  readonly private?: Uint8Array;
  /** In milliseconds since 1970. */
  readonly renewAt?: number;
}

/** What providers are told that they are talking to. */
const TERRAFORM_VERSION = "1.11.4";
const capabilities = { allowsWriteOnly: true };

/** The calls of one operation on one type. Each adds to the diagnostics, and throws `Refused` on an error. */
export class ProviderCalls {
  readonly schema: Schema;
  readonly diagnostics: ProviderDiagnostic[];
  readonly #plugin: Plugin;
  readonly #meta: Sent<Protocol["read"]["request"]>["meta"];

  /** `meta` is the module's `provider_meta`, for a provider that has a schema for it. */
  constructor(plugin: Plugin, schema: Schema, diagnostics: ProviderDiagnostic[], meta?: { value: Value; type: Type }) {
    this.#plugin = plugin;
    this.schema = schema;
    this.diagnostics = diagnostics;
    this.#meta = meta && { msgpack: toMsgpack(meta.value, meta.type) };
  }

  async validateSettings(config: Value): Promise<void> {
    this.#accept(await this.#plugin.call(({ validateProvider }) => validateProvider, { config: this.#encode(config) }));
  }

  async configure(config: Value): Promise<void> {
    const request = { terraformVersion: TERRAFORM_VERSION, config: this.#encode(config), capabilities };
    this.#accept(await this.#plugin.call(({ configure }) => configure, request));
  }

  async validate(method: "validateResource" | "validateData" | "validateEphemeral", config: Value): Promise<void> {
    const request = {
      typeName: this.schema.name,
      config: this.#encode(config),
      capabilities: method === "validateResource" ? capabilities : undefined,
    };
    this.#accept(await this.#plugin.call((protocol) => protocol[method], request));
  }

  async upgrade(stored: StoredObject): Promise<RemoteObject> {
    const request = {
      typeName: this.schema.name,
      version: stored.schemaVersion,
      raw: { json: Buffer.from(stored.json) },
    };
    const { state } = this.#accept(await this.#plugin.call(({ upgradeState }) => upgradeState, request));
    return { value: this.#decode(state), private: stored.private, identity: await this.#upgradeIdentity(stored) };
  }

  async move(stored: StoredObject): Promise<RemoteObject> {
    const request = {
      typeName: this.schema.name,
      sourceProvider: stored.source,
      sourceType: stored.type,
      version: stored.schemaVersion,
      raw: { json: Buffer.from(stored.json) },
      private: stored.private,
      rawIdentity: stored.identity && { json: Buffer.from(stored.identity.json) },
      identityVersion: stored.identity?.version,
    };
    return this.#object(this.#accept(await this.#plugin.call(({ moveState }) => moveState, request)));
  }

  async read(object: RemoteObject): Promise<RemoteObject> {
    const request = { ...this.#about(object), state: this.#encode(object.value), capabilities };
    return this.#object(this.#accept(await this.#plugin.call(({ read }) => read, request)));
  }

  async plan(prior: RemoteObject, proposed: Value, config: Value): Promise<PlanAnswer> {
    const values = { prior: this.#encode(prior.value), proposed: this.#encode(proposed), config: this.#encode(config) };
    const response = this.#accept(
      await this.#plugin.call(({ plan }) => plan, { ...this.#about(prior), ...values, capabilities }),
    );
    return {
      ...this.#object(response),
      requiresReplace: response.requiresReplace.map(pathOf),
      isLegacy: response.isLegacy,
    };
  }

  /** Does not throw on an error, since an object may have been made or changed all the same. */
  async apply(prior: Value, planned: RemoteObject, config: Value): Promise<RemoteObject & { isLegacy: boolean }> {
    const values = { prior: this.#encode(prior), planned: this.#encode(planned.value), config: this.#encode(config) };
    const response = await this.#plugin.call(({ apply }) => apply, { ...this.#about(planned), ...values });
    this.#collect(response.diagnostics);
    return { ...this.#object(response), isLegacy: response.isLegacy };
  }

  /** Gives the objects of this type that the ID or the identity stands for. */
  async import(wanted: string | Value): Promise<RemoteObject[]> {
    const target = typeof wanted === "string" ? { id: wanted } : { identity: this.#encodeIdentity(wanted) };
    const response = await this.#plugin.call((protocol) => protocol.import, {
      typeName: this.schema.name,
      ...target,
      capabilities,
    });
    const own = this.#accept(response).imported.filter(({ typeName }) => typeName === this.schema.name);
    return own.map((each) => this.#object(each));
  }

  async readData(config: Value): Promise<Value> {
    const request = { typeName: this.schema.name, config: this.#encode(config), meta: this.#meta, capabilities };
    return this.#decode(this.#accept(await this.#plugin.call(({ readData }) => readData, request)).state);
  }

  async open(config: Value): Promise<{ lease: Lease; result: Value }> {
    const request = { typeName: this.schema.name, config: this.#encode(config), capabilities };
    const response = this.#accept(await this.#plugin.call(({ open }) => open, request));
    return { lease: leaseOf(response), result: this.#decode(response.result) };
  }

  async renew(lease: Lease): Promise<Lease> {
    const request = { typeName: this.schema.name, private: lease.private };
    return leaseOf(this.#accept(await this.#plugin.call(({ renew }) => renew, request)));
  }

  async close(lease: Lease): Promise<void> {
    this.#accept(await this.#plugin.call(({ close }) => close, { typeName: this.schema.name, private: lease.private }));
  }

  async #upgradeIdentity({ identity }: StoredObject): Promise<Value | undefined> {
    const schema = this.schema.identity;
    if (!identity || !schema) return undefined;
    if (identity.version === schema.version) return fromTerraformJson(identity.json, schema.type);
    const request = { typeName: schema.name, version: identity.version, raw: { json: Buffer.from(identity.json) } };
    return this.#decodeIdentity(
      this.#accept(await this.#plugin.call(({ upgradeIdentity }) => upgradeIdentity, request)).identity,
    );
  }

  #about(object: RemoteObject): Pick<Sent<Protocol["read"]["request"]>, "typeName" | "private" | "meta" | "identity"> {
    const identity = object.identity && this.#encodeIdentity(object.identity);
    return { typeName: this.schema.name, private: object.private, meta: this.#meta, identity };
  }

  #object(response: { state?: DynamicValue; private: Uint8Array; identity?: { data?: DynamicValue } }): RemoteObject {
    return {
      value: this.#decode(response.state),
      private: response.private,
      identity: this.#decodeIdentity(response.identity),
    };
  }

  #encode(value: Value): { msgpack: Uint8Array } {
    return { msgpack: toMsgpack(value, this.schema.type) };
  }

  #decode(encoded: DynamicValue | undefined): Value {
    return decodeDynamicValue(encoded, this.schema.type);
  }

  #encodeIdentity(identity: Value): { data: { msgpack: Uint8Array } } | undefined {
    return this.schema.identity && { data: { msgpack: toMsgpack(identity, this.schema.identity.type) } };
  }

  #decodeIdentity(identity: { data?: DynamicValue } | undefined): Value | undefined {
    const value = this.schema.identity && decodeDynamicValue(identity?.data, this.schema.identity.type);
    return value?.kind === "null" ? undefined : value;
  }

  #accept<Response extends { readonly diagnostics: readonly WireDiagnostic[] }>(response: Response): Response {
    this.#collect(response.diagnostics);
    if (response.diagnostics.some(({ severity }) => severity !== "WARNING")) throw new Refused();
    return response;
  }

  #collect(found: readonly WireDiagnostic[]): void {
    for (const { severity, summary, detail, attribute } of found) {
      this.diagnostics.push({
        severity: severity === "WARNING" ? "warning" : "error",
        summary,
        detail,
        path: attribute && pathOf(attribute),
      });
    }
  }
}

/** A value that a provider has sent in either encoding. Where it has sent none, that is a null. */
export function decodeDynamicValue(encoded: DynamicValue | undefined, type: Type): Value {
  if (encoded?.msgpack.length) return fromMsgpack(encoded.msgpack, type);
  if (!encoded?.json.length) return nullValue(type);
  const value = fromTerraformJson(Buffer.from(encoded.json).toString(), type);
  if (!value) throw new PluginError("its answer is not of the type that it declares");
  return value;
}

function pathOf({ steps }: WirePath): ValuePath {
  return steps.flatMap(({ name, key, index }) => name ?? key ?? index ?? []);
}

function leaseOf(response: { private?: Uint8Array; renewAt?: { seconds: number; nanos: number } }): Lease {
  const { renewAt } = response;
  return { private: response.private, renewAt: renewAt && renewAt.seconds * 1000 + renewAt.nanos / 1e6 };
}
