import { type Diagnostic, DiagnosticError, error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import { didYouMean } from "../syntax/suggest.ts";
import { remembered } from "../values/memoize.ts";
import type { PackageDescriptor } from "./descriptor.ts";
import type { Document } from "./index/document.ts";
import { type Fields, isVariadic, type MappedSection, mappedType } from "./mapping.ts";
import { PROVIDER_TYPE_PREFIX, prefixOf, snakeCase, typePrefix } from "./names.ts";
import type { Package, TokenKind } from "./package.ts";
import type { FunctionShape, ResourceShape } from "./shape.ts";
import type { ShapeReader } from "./shape-reader.ts";
import type { Dictionary, FunctionSpec, PropertySpec, ResourceSpec } from "./spec.ts";
import type { TerraformFunction, TerraformFunctions } from "./terraform-functions.ts";
import { exactName, TypeNames } from "./type-names.ts";

/** What the Terraform provider behind the `terraform-provider` bridge says of itself. */
export interface BridgedProvider {
  /** Laid out as a mapping's `provider` is. */
  readonly schema: Document;
  readonly functions: TerraformFunctions;
}

export interface PackageParts {
  readonly descriptor: PackageDescriptor;
  readonly schema: Document;
  readonly reader: ShapeReader;
  readonly mapping?: Document;
  /** The provider behind the `terraform-provider` bridge. Its schema is more exact than the mapping's. */
  readonly terraform?: BridgedProvider;
  readonly base?: Package;
  /** What a type may start with, beside the package's name. */
  readonly localNames: readonly string[];
}

const KINDS = {
  resources: { noun: "resource type", other: "dataSources", otherHint: "is a data source: use a data block" },
  dataSources: { noun: "data source", other: "resources", otherHint: "is a resource type: use a resource block" },
} as const;

interface Match {
  readonly token: string;
  readonly fields?: Fields;
}

/** A package that is described by a Pulumi schema, and perhaps by a mapping to Terraform's names. */
export class PulumiPackage implements Package {
  readonly name: string;
  readonly version: string | undefined;
  readonly descriptor: PackageDescriptor;
  readonly base: Package | undefined;
  readonly #parts: PackageParts;
  readonly #names: Readonly<Record<TokenKind, TypeNames>>;
  readonly #resources = new Map<string, ResourceShape>();
  readonly #dataSources = new Map<string, FunctionShape>();
  #provider: ResourceShape | undefined;

  constructor(parts: PackageParts) {
    const { schema, descriptor } = parts;
    const moduleFormat = schema.get<{ moduleFormat?: string }>("", "meta")?.moduleFormat;
    this.name = schema.get("", "name") ?? descriptor.name;
    this.version = schema.get("", "version");
    this.descriptor = descriptor;
    this.base = parts.base;
    this.#parts = parts;
    this.#names = {
      resources: new TypeNames(schema.names("resources"), moduleFormat, false),
      dataSources: new TypeNames(schema.names("functions"), moduleFormat, true),
    };
  }

  get provider(): ResourceShape {
    this.#provider ??= this.base?.provider ?? this.#readProvider();
    return this.#provider;
  }

  resource(type: string, range?: Range): ResourceShape {
    if (type.startsWith(PROVIDER_TYPE_PREFIX)) return this.provider;
    return remembered(this.#resources, type, () => this.#readResource(this.#resolve("resources", type, range)));
  }

  dataSource(type: string, range?: Range): FunctionShape {
    return remembered(this.#dataSources, type, () => this.#readFunction(this.#resolve("dataSources", type, range)));
  }

  unknownFunction(name: string, range?: Range): Diagnostic {
    const hint = didYouMean(name, this.functionNames());
    return error("Unknown function", `${this.#title} has no function "${name}".`, range, hint);
  }

  terraformFunction(name: string): TerraformFunction | undefined {
    return this.#parts.terraform?.functions.find(name);
  }

  findProviderFunction(name: string): FunctionShape | undefined {
    const token = this.#mapped("functions", name)?.token ?? this.#names.dataSources.find(name)[0];
    if (token === undefined) return undefined;
    const shape = this.#readFunction({ token });
    const { mapping } = this.#parts;
    if (shape.parameters) return { ...shape, variadic: mapping && isVariadic(mapping, name) };
    // A data source has the same names in an expression as in a block.
    return this.dataSource(this.#typeOf("dataSources", token));
  }

  resourceByToken(token: string): ResourceShape | undefined {
    if (token === this.provider.token) return this.provider;
    const type = this.resourceType(token);
    return type === undefined ? undefined : this.resource(type);
  }

  resourceType(token: string): string | undefined {
    if (token === this.provider.token) return PROVIDER_TYPE_PREFIX + typePrefix(this.base?.name ?? this.name);
    return this.#parts.schema.has("resources", token) ? this.#typeOf("resources", token) : undefined;
  }

  dataSourceType(token: string): string | undefined {
    return this.#parts.schema.has("functions", token) ? this.#typeOf("dataSources", token) : undefined;
  }

  providerFunctionName(token: string): string {
    const mapped = this.#parts.mapping
      ?.names("functions")
      .find((name) => this.#mapped("functions", name)?.token === token);
    return (
      mapped ?? this.#names.dataSources.nameOf(token, (name) => name.endsWith(snakeCase(token.split(":")[2] ?? "")))
    );
  }

  fullToken(kind: TokenKind, written: string): string | undefined {
    return this.#names[kind].fullToken(written);
  }

  get borrowsFrom(): string[] {
    return this.#parts.schema.imports.map((reference) => reference.split("/")[0] ?? "");
  }

  get isExtension(): boolean {
    return this.#parts.schema.get("", "extensionParameterization") !== undefined;
  }

  tokens(kind: TokenKind): readonly string[] {
    return this.#names[kind].tokens;
  }

  get #title(): string {
    return `The package ${this.name}${this.version ? ` ${this.version}` : ""}`;
  }

  typeNames(kind: TokenKind): string[] {
    const mapped = new Map(this.#parts.mapping?.names(kind).map((name) => [this.#mapped(kind, name)?.token, name]));
    return this.tokens(kind).map((token) => mapped.get(token) ?? this.#typeOf(kind, token));
  }

  functionNames(): string[] {
    const { terraform, mapping } = this.#parts;
    const bySchema = this.tokens("dataSources").map((token) => this.#names.dataSources.nameOf(token, () => true));
    return [...(terraform?.functions.names ?? []), ...(mapping?.names("functions") ?? []), ...bySchema];
  }

  #resolve(kind: TokenKind, type: string, range: Range | undefined): Match {
    const [match, ...others] = this.#matches(kind, type);
    if (match && others.length === 0) return match;
    const { noun, other, otherHint } = KINDS[kind];
    if (match) {
      const tokens = [match, ...others].map(({ token }) => token);
      const ways = tokens.map((token) => `"${typePrefix(this.name)}_${exactName(token)}"`);
      const detail = `"${type}" could mean ${tokens.join(" or ")}.`;
      throw new DiagnosticError(error(`Ambiguous ${noun}`, detail, range, `Write ${ways.join(" or ")}.`));
    }
    const hint = this.#matches(other, type).length > 0 ? `"${type}" ${otherHint}.` : this.#suggest(kind, type);
    throw new DiagnosticError(error(`Unknown ${noun}`, `${this.#title} has no ${noun} "${type}".`, range, hint));
  }

  #matches(kind: TokenKind, type: string): readonly Match[] {
    const mapped = this.#mapped(kind, type);
    const schemas = this.#parts.terraform?.schema.get<Fields["schemas"]>(`provider.${kind}`, type);
    if (mapped) return [schemas ? { ...mapped, fields: { ...mapped.fields, schemas } } : mapped];
    const found = this.#names[kind].find(this.#withoutPrefix(type));
    // A member may repeat its package's name, as `random:index/randomPet:RandomPet` does.
    return (found.length > 0 ? found : this.#names[kind].find(type)).map((token) => ({
      token,
      fields: schemas && { schemas },
    }));
  }

  #mapped(section: MappedSection, type: string): Match | undefined {
    const { mapping, schema } = this.#parts;
    const match = mapping && mappedType(mapping, section, type);
    return match && schema.has(section === "resources" ? section : "functions", match.token) ? match : undefined;
  }

  #withoutPrefix(type: string): string {
    const prefix = prefixOf(type, [this.name, ...this.#parts.localNames]) ?? type.split("_", 1)[0] ?? "";
    return type.slice(prefix.length + 1);
  }

  /** The name by the schema. It never is one that the mapping gives to another token. */
  #typeOf(kind: TokenKind, token: string): string {
    const prefix = `${typePrefix(this.name)}_`;
    const isFree = (name: string): boolean => (this.#mapped(kind, prefix + name)?.token ?? token) === token;
    return prefix + this.#names[kind].nameOf(token, isFree);
  }

  #suggest(kind: TokenKind, type: string): string | undefined {
    const ownNames = this.tokens(kind).map((token) => this.#typeOf(kind, token));
    const names = [...(this.#parts.mapping?.names(kind) ?? []), ...ownNames];
    // The module is the part that people leave out: `kubernetes_deployment` for `kubernetes_apps_v1_deployment`.
    const longer = names.find((name) => name.endsWith(`_${this.#withoutPrefix(type)}`));
    return didYouMean(type, names) ?? (longer && `Did you mean "${longer}"?`);
  }

  #readResource({ token, fields }: Match): ResourceShape {
    return this.#parts.reader.resource(token, this.#parts.schema.get<ResourceSpec>("resources", token) ?? {}, fields);
  }

  #readFunction({ token, fields }: Match): FunctionShape {
    return this.#parts.reader.function(token, this.#parts.schema.get<FunctionSpec>("functions", token) ?? {}, fields);
  }

  #readProvider(): ResourceShape {
    const { schema, mapping, terraform, reader } = this.#parts;
    const spec = schema.get<ResourceSpec>("", "provider");
    const inputProperties =
      spec?.inputProperties ?? schema.get<{ variables?: Dictionary<PropertySpec> }>("", "config")?.variables;
    const fields: Fields = {
      schemas: (terraform?.schema ?? mapping)?.get("provider", "schema"),
      overrides: mapping?.get("", "config"),
    };
    const token = `pulumi:providers:${this.name}`;
    return reader.resource(
      token,
      { ...spec, inputProperties },
      fields.schemas || fields.overrides ? fields : undefined,
    );
  }
}
