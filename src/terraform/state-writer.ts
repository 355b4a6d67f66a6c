// Writes Terraform's state file, format version 4.
import type { InstanceAddress, InstanceKey, Step } from "../config/instance-address.ts";
import { blockAddress, formatAddress, keyedName } from "../config/instance-address.ts";
import { quoteString } from "../syntax/print.ts";
import { deepUnmarked, isSensitive } from "../values/marking.ts";
import { remembered } from "../values/memoize.ts";
import { keyedMembersOf } from "../values/paths.ts";
import type { Type } from "../values/type.ts";
import { typeToJson } from "../values/type-json.ts";
import { memberType } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";
import { toTerraformJson } from "./json.ts";
import type { StoredObject } from "./provider.ts";
import type { StateVersion } from "./state-file.ts";

export const BUILT_IN_PROVIDER = "terraform.io/builtin/terraform";

/** The oldest release that has all that is written here, so that no later one takes the state for too new. */
const TERRAFORM_VERSION = "1.0.0";

/** A `provider` block, or with neither module nor alias the configuration that needs none. */
export interface ProviderAddress {
  readonly source: string;
  readonly modules?: InstanceAddress;
  readonly alias?: string;
  /** Only OpenTofu has providers with `for_each`. */
  readonly key?: InstanceKey;
}

export interface WrittenObject extends Pick<StoredObject, "schemaVersion" | "json" | "identity"> {
  readonly private?: Uint8Array;
  readonly sensitivePaths: readonly SensitivePath[];
}

export interface WrittenInstance {
  readonly address: InstanceAddress;
  readonly provider: ProviderAddress;
  readonly object: WrittenObject;
  /** Addresses of blocks. */
  readonly dependencies: readonly string[];
  readonly isTainted: boolean;
  readonly isDeposed: boolean;
}

export interface WrittenState extends StateVersion {
  readonly instances: readonly WrittenInstance[];
  /** One that is marked sensitive as a whole is written as such. */
  readonly outputs: ReadonlyMap<string, Value>;
}

type SensitivePath = readonly { readonly type: "get_attr" | "index"; readonly value: unknown }[];

/** Text that is JSON already. Parsing it would round its numbers. */
class Verbatim {
  readonly json: string;

  constructor(json: string) {
    this.json = json;
  }
}

export function writeStateFile({ lineage, serial, instances, outputs }: WrittenState): string {
  const blocks = new Map<string, WrittenInstance[]>();
  for (const instance of instances) {
    const block = instance.address.map((step) => (step.type === undefined ? step : { ...step, key: undefined }));
    remembered(blocks, formatAddress(block), () => []).push(instance);
  }
  const state = {
    version: 4,
    terraform_version: TERRAFORM_VERSION,
    serial,
    lineage,
    outputs: Object.fromEntries(Array.from(outputs, ([name, value]) => [name, outputEntry(value)])),
    resources: [...blocks.keys()].sort().map((block) => resourceEntry(blocks.get(block) ?? [])),
  };
  return `${indented(state, "\n")}\n`;
}

/** Where a value is sensitive. The type tells an object's attribute from a map's key, which the value may not. */
export function sensitivePathsIn(value: Value, declared: Type): SensitivePath[] {
  if (!isSensitive(value)) return [];
  const type = declared.kind === "dynamic" ? value.type : declared;
  if (value.marks?.sensitive || type.kind === "set") return [[]];
  return [...keyedMembersOf(value)].flatMap(([key, member]) => {
    const step =
      type.kind === "object"
        ? ({ type: "get_attr", value: key } as const)
        : ({ type: "index", value: { value: key, type: typeof key } } as const);
    return sensitivePathsIn(member, memberType(type, key)).map((rest) => [step, ...rest]);
  });
}

function outputEntry(value: Value): object {
  return {
    value: new Verbatim(toTerraformJson(deepUnmarked(value), value.type)),
    type: new Verbatim(JSON.stringify(typeToJson(value.type))),
    sensitive: value.marks?.sensitive || undefined,
  };
}

function resourceEntry(instances: readonly WrittenInstance[]): object {
  const { address, provider } = instances.find(({ isDeposed }) => !isDeposed) ?? (instances[0] as WrittenInstance);
  const isKeyed = instances.some((instance) => instance.provider.key !== undefined);
  return {
    module:
      address
        .slice(0, -1)
        .map((step) => `module.${keyedInHcl(step)}`)
        .join(".") || undefined,
    mode: "managed",
    type: address.at(-1)?.type,
    name: address.at(-1)?.name,
    provider: isKeyed ? undefined : providerText(provider),
    instances: instances.map((instance, position) => instanceEntry(instance, position, isKeyed)),
  };
}

function instanceEntry(instance: WrittenInstance, position: number, namesProvider: boolean): object {
  const { address, object, dependencies } = instance;
  const { identity } = object;
  return {
    index_key: address.at(-1)?.key,
    status: instance.isTainted ? "tainted" : undefined,
    deposed: instance.isDeposed ? deposedKey(position) : undefined,
    provider: namesProvider ? providerText(instance.provider) : undefined,
    schema_version: object.schemaVersion,
    attributes: new Verbatim(object.json),
    sensitive_attributes: new Verbatim(JSON.stringify(object.sensitivePaths)),
    identity_schema_version: identity?.version,
    identity: identity && new Verbatim(identity.json),
    private: object.private?.length ? Buffer.from(object.private).toString("base64") : undefined,
    dependencies: dependencies.length > 0 ? dependencies : undefined,
  };
}

/** Eight hexadecimal digits, which need only differ between the old objects of one instance. */
function deposedKey(position: number): string {
  return (position + 1).toString(16).padStart(8, "0");
}

function providerText({ source, modules = [], alias, key }: ProviderAddress): string {
  const parts = [
    blockAddress(modules),
    `provider[${JSON.stringify(source)}]`,
    alias && keyedInHcl({ name: alias, key }),
  ];
  return parts.filter(Boolean).join(".");
}

/** Terraform parses these addresses as HCL, whose escapes are not those of names in a stack. */
function keyedInHcl({ name, key }: Step): string {
  return typeof key === "string" ? `${name}[${quoteString(key)}]` : keyedName({ name, key });
}

/** As `JSON.stringify` with two spaces. `margin` is a line break and the present indentation. */
function indented(content: unknown, margin: string): string {
  if (content instanceof Verbatim) return content.json;
  if (typeof content !== "object" || content === null) return JSON.stringify(content);
  const inner = `${margin}  `;
  const isList = Array.isArray(content);
  const lines = Object.entries(content)
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => `${inner}${isList ? "" : `${JSON.stringify(key)}: `}${indented(member, inner)}`);
  const body = lines.length > 0 ? lines.join(",") + margin : "";
  return isList ? `[${body}]` : `{${body}}`;
}
