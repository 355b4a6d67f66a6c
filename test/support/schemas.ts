// Packages for tests that need no plugin, and values as plain data.

import { PackageLibrary } from "../../src/packages/library.ts";
import { Plugins } from "../../src/packages/plugins.ts";
import { identityOfPackage } from "../../src/packages/sdks.ts";
import type { PackageDescriptor, SchemaSource } from "../../src/schema/descriptor.ts";
import { isMapping, isSequence } from "../../src/values/inspect.ts";
import { toDouble } from "../../src/values/number.ts";
import type { Value } from "../../src/values/value.ts";
import { temporaryDirectory } from "./files.ts";
import type { Json } from "./project.ts";

/** Serves schemas by package name and mappings by Terraform name, and notes what it is asked for. */
export class FakeSchemas implements SchemaSource {
  readonly requests: string[] = [];
  readonly schemas: Json[];
  readonly mappings: Json[];

  constructor(schemas: Json[], mappings: Json[] = []) {
    this.schemas = schemas;
    this.mappings = mappings;
  }

  async getSchema(descriptor: PackageDescriptor) {
    const { name, version } = identityOfPackage(descriptor);
    this.requests.push(`schema ${name}${version ? `@${version}` : ""}`);
    const schema = this.schemas.find((each) => each.name === name);
    if (!schema) throw new Error(`no resource plugin '${name}' found`);
    return Buffer.from(JSON.stringify({ version, ...schema }));
  }

  async getMapping(terraformName: string) {
    this.requests.push(`mapping ${terraformName}`);
    const mapping = this.mappings.find((each) => each.name === terraformName);
    return mapping && Buffer.from(JSON.stringify(mapping));
  }
}

/** The first of the schemas, with its mapping if it has one. */
export async function openPackage(schemas: Json[], mappings: Json[] = []) {
  const environment = { PULUMI_HOME: temporaryDirectory() };
  const plugins = await Plugins.open(environment.PULUMI_HOME, environment);
  const usage = { localNames: [], terraformNames: mappings.map(({ name }) => name), fits: () => true };
  return new PackageLibrary(
    new FakeSchemas(schemas, mappings),
    plugins,
    placeAt(environment.PULUMI_HOME, environment),
  ).load({ name: schemas[0].name }, usage);
}

/** An unknown is "?", and what is sensitive is `{secret: …}`. */
export function plain(value: Value | ReadonlyMap<string, Value>): Json {
  if (!("kind" in value)) return Object.fromEntries(Array.from(value, ([key, item]) => [key, plain(item)]));
  const data = unmarkedData(value);
  return value.marks?.sensitive ? { secret: data } : data;
}

function unmarkedData(value: Value): Json {
  if (value.kind === "null" || value.kind === "unknown") return value.kind === "null" ? null : "?";
  if (value.kind === "number") return toDouble(value.value);
  if (value.kind === "capsule") return { [value.type.name]: value.content };
  if (value.kind === "object" && value.resource && value.entries.size === 0) return { reference: value.resource.urn };
  return isSequence(value) ? value.items.map(plain) : isMapping(value) ? plain(value.entries) : value.value;
}

export function placeAt(directory: string, environment: Record<string, string | undefined>) {
  return { projectDirectory: directory, programDirectory: directory, environment };
}
