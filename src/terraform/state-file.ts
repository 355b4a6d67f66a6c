// Terraform's state file, format version 4. It holds secrets, so no message quotes any of it but addresses.

import type { InstanceAddress, InstanceKey, Step } from "../config/instance-address.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";
import { parseExpression } from "../syntax/parse.ts";
import { asTraversal } from "../syntax/static.ts";
import { nullValue } from "../values/build.ts";
import { isMapping, isSequence } from "../values/inspect.ts";
import { withMarks } from "../values/marking.ts";
import { SENSITIVE } from "../values/marks.ts";
import { toSafeInteger } from "../values/number.ts";
import { keyedMembersOf, memberAt } from "../values/paths.ts";
import type { ValuePath } from "../values/unify.ts";
import type { Value } from "../values/value.ts";
import { decodeState, typedValue } from "./state.ts";

/** One instance of a resource or a data source. */
export interface StoredInstance {
  /** A data source's type starts with `data.`. */
  readonly address: InstanceAddress;
  readonly isData: boolean;
  /** Under Terraform's names. One with a secret anywhere in it is sensitive. Absent in the flat form of old states. */
  readonly attributes: ReadonlyMap<string, Value> | undefined;
  /** Exactly what is sensitive. A path ends before a step that is no name or index, such as a member of a set. */
  readonly sensitivePaths: readonly ValuePath[];
  readonly schemaVersion: number;
  readonly identity: { readonly value: Value; readonly version: number } | undefined;
  /** What the provider keeps for itself, in base64. */
  readonly privateState: string | undefined;
  /** The module that holds its provider's configuration, and that configuration's alias or else its name. */
  readonly provider: InstanceAddress;
  /** With its host: `registry.terraform.io/hashicorp/aws`. */
  readonly providerSource: string;
  /** The blocks that it depended on when it was last applied, as addresses without keys. */
  readonly dependencies: readonly string[];
  readonly isTainted: boolean;
  /** It was replaced, and Terraform has yet to destroy it. */
  readonly isDeposed: boolean;
}

/** `module.net.provider["registry.terraform.io/hashicorp/aws"].east`, and in OpenTofu a key after that. */
const PROVIDER_ADDRESS = /^(?:(.*?)\.)?provider\["([^"]*?([^"/]*))"\](?:\.([^[]+)(?:\["(.*)"\])?)?$/;

export function readStateFile(text: string, name: string): StoredInstance[] {
  const resources = memberAt(decodeState(text), "resources");
  if (!resources || !isSequence(resources)) {
    const detail = `${name} is not Terraform state of format version 4, or is encrypted.`;
    const hint = "Make one with: terraform state pull > pulled.tfstate";
    throw new DiagnosticError(error("Invalid state file", detail, undefined, hint));
  }
  return resources.items.flatMap((resource, position) => {
    const instances = readResource(resource);
    if (instances) return instances;
    throw new DiagnosticError(error("Invalid state file", `Resource ${position + 1} of ${name} is damaged.`));
  });
}

/** What tells one state from another, and a later version of it from an earlier. */
export interface StateVersion {
  readonly lineage: string;
  readonly serial: number;
}

/** What a state file holds besides its resources. An output that is sensitive is marked so. */
export function readStateSummary(text: string): StateVersion & { readonly outputs: ReadonlyMap<string, Value> } {
  const state = decodeState(text);
  const outputs = new Map<string, Value>();
  for (const [name, output] of keyedMembersOf(memberAt(state, "outputs") ?? nullValue())) {
    const [value, flag] = [typedValue(output), memberAt(output, "sensitive")];
    if (value) outputs.set(String(name), withMarks(value, flag?.kind === "bool" && flag.value ? SENSITIVE : undefined));
  }
  return { lineage: textIn(state, "lineage") ?? "", serial: Number(keyOf(memberAt(state, "serial")) ?? 0), outputs };
}

function readResource(resource: Value): StoredInstance[] | undefined {
  const [mode, type, name] = ["mode", "type", "name"].map((key) => textIn(resource, key));
  const modules = readModulePath(textIn(resource, "module") ?? "");
  const instances = memberAt(resource, "instances");
  if (!mode || !type || !name || !modules || !instances || !isSequence(instances)) return undefined;
  const isData = mode === "data";
  return instances.items.map((instance) => ({
    address: [...modules, { type: isData ? `data.${type}` : type, name, key: keyOf(memberAt(instance, "index_key")) }],
    isData,
    attributes: readAttributes(instance),
    sensitivePaths: readSensitivePaths(instance),
    schemaVersion: Number(keyOf(memberAt(instance, "schema_version")) ?? 0),
    identity: readIdentity(instance),
    privateState: textIn(instance, "private"),
    ...readProvider(textIn(instance, "provider") ?? textIn(resource, "provider") ?? ""),
    dependencies: itemsOf(memberAt(instance, "dependencies")).flatMap((item) =>
      item.kind === "string" ? item.value : [],
    ),
    isTainted: textIn(instance, "status") === "tainted",
    isDeposed: textIn(instance, "deposed") !== undefined,
  }));
}

function readAttributes(instance: Value): Map<string, Value> | undefined {
  const attributes = memberAt(instance, "attributes");
  if (!attributes || !isMapping(attributes)) return undefined;
  const secrets = new Set<InstanceKey>(readSensitivePaths(instance).map(([name]) => name));
  // A path that names no attribute is of the whole object.
  const isSecret = (name: string): boolean => secrets.has(name) || secrets.has(undefined);
  return new Map(
    Array.from(attributes.entries, ([name, value]) => [name, isSecret(name) ? withMarks(value, SENSITIVE) : value]),
  );
}

function readSensitivePaths(instance: Value): ValuePath[] {
  return itemsOf(memberAt(instance, "sensitive_attributes")).map((steps) => {
    const path: (string | number)[] = [];
    for (const step of itemsOf(steps)) {
      // An index is stored with its type.
      const key = keyOf(memberAt(step, "value")) ?? keyOf(memberAt(memberAt(step, "value"), "value"));
      if (key === undefined) break;
      path.push(key);
    }
    return path;
  });
}

function readIdentity(instance: Value): StoredInstance["identity"] {
  const value = memberAt(instance, "identity");
  const version = Number(keyOf(memberAt(instance, "identity_schema_version")) ?? 0);
  return value && isMapping(value) ? { value, version } : undefined;
}

/** Unwraps an attribute that may be of any type, which state stores with its type. Any other is left as it is. */
export function withoutTypeTag(stored: Value): Value {
  const value = isMapping(stored) && stored.entries.size === 2 ? typedValue(stored) : undefined;
  return value ? withMarks(value, stored.marks) : stored;
}

/** `module.net["east"].module.subnet[0]`. */
function readModulePath(text: string): Step[] | undefined {
  if (text === "") return [];
  const { expression, diagnostics } = parseExpression({ name: "a module's address", text: `state.${text}` });
  const traversal = diagnostics.length === 0 ? asTraversal(expression) : undefined;
  const path: Step[] = [];
  let expectsName = false;
  for (const step of traversal?.steps ?? []) {
    const last = path.at(-1);
    if (step.kind === "index" && last && !expectsName) {
      path[path.length - 1] = { ...last, key: step.keyType === "number" ? Number(step.key) : step.key };
    } else if (step.kind === "attribute" && (expectsName || step.name === "module")) {
      if (expectsName) path.push({ name: step.name });
      expectsName = !expectsName;
    } else return undefined;
  }
  return path.length > 0 && !expectsName ? path : undefined;
}

function readProvider(text: string): Pick<StoredInstance, "provider" | "providerSource"> {
  const [, modules = "", providerSource = "", type = "", alias, key] = PROVIDER_ADDRESS.exec(text) ?? [];
  return { provider: [...(readModulePath(modules) ?? []), { name: alias ?? type, key }], providerSource };
}

function keyOf(value: Value | undefined): InstanceKey {
  if (value?.kind === "number") return toSafeInteger(value.value);
  return value?.kind === "string" ? value.value : undefined;
}

function textIn(object: Value | undefined, name: string): string | undefined {
  const value = memberAt(object, name);
  return value?.kind === "string" ? value.value : undefined;
}

function itemsOf(value: Value | undefined): readonly Value[] {
  return value && isSequence(value) ? value.items : [];
}
