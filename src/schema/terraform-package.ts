import type { Diagnostic } from "../syntax/diagnostic.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import { didYouMean } from "../syntax/suggest.ts";
import type { Body, Schema } from "../terraform/schema.ts";
import { memoize, remembered } from "../values/memoize.ts";
import type { PackageDescriptor } from "./descriptor.ts";
import { PROVIDER_TYPE_PREFIX, typePrefix } from "./names.ts";
import type { Package, TokenKind } from "./package.ts";
import type { ProviderSchemas, SchemaKind } from "./provider-schemas.ts";
import type { FunctionShape, ObjectShape, ResourceShape } from "./shape.ts";
import { lazyObjectShape, objectShape } from "./shape.ts";
import type { TerraformFunction, TerraformFunctions } from "./terraform-functions.ts";
import { inputShape, outputShape } from "./terraform-shapes.ts";
import { TerraformTokens } from "./terraform-tokens.ts";
import { TypeNames } from "./type-names.ts";

const NOUNS = {
  resources: "resource type",
  dataSources: "data source",
  ephemeralResources: "ephemeral resource",
} as const;
const KEYWORDS = { resources: "a resource", dataSources: "a data", ephemeralResources: "an ephemeral" } as const;

/** A Terraform provider that the driver runs, as a package. Its shapes come straight from the provider's own schema. */
export class TerraformPackage implements Package {
  readonly name: string;
  readonly version: string;
  readonly descriptor: PackageDescriptor;
  readonly base = undefined;
  readonly borrowsFrom = [];
  readonly isExtension = false;
  readonly schemas: ProviderSchemas;
  readonly provider: ResourceShape;
  readonly #functions: TerraformFunctions;
  readonly #tokens: TerraformTokens;
  readonly #resources = new Map<string, ResourceShape>();
  readonly #dataSources = new Map<string, FunctionShape>();
  readonly #names = memoize(
    (kind: TokenKind) => new TypeNames(this.tokens(kind), "(.*)(?:/[^/]*)", kind === "dataSources"),
  );

  constructor(
    descriptor: PackageDescriptor,
    name: string,
    version: string,
    schemas: ProviderSchemas,
    functions: TerraformFunctions,
  ) {
    this.name = name;
    this.version = version;
    this.descriptor = descriptor;
    this.schemas = schemas;
    this.provider = resourceShape(`pulumi:providers:${this.name}`, schemas.settings, inputShape(schemas.settings));
    this.#functions = functions;
    this.#tokens = new TerraformTokens(this.name, schemas);
  }

  resource(type: string, range?: Range): ResourceShape {
    if (type.startsWith(PROVIDER_TYPE_PREFIX)) return this.provider;
    return remembered(this.#resources, type, () => {
      const schema = this.#schema("resources", type, range);
      const inputs = inputShape(schema);
      return resourceShape(this.tokenOf(type), schema, hasRequiredName(schema) ? withOptionalName(inputs) : inputs);
    });
  }

  dataSource(type: string, range?: Range): FunctionShape {
    return remembered(this.#dataSources, type, () =>
      functionShape(this.#tokens.tokenOf("dataSources", type), this.#schema("dataSources", type, range)),
    );
  }

  /** Its token is empty, since the engine knows nothing of ephemeral resources. */
  ephemeralResource(type: string, range?: Range): FunctionShape {
    return functionShape("", this.#schema("ephemeralResources", type, range));
  }

  /** The token of a resource type, also of one that the provider no longer has. */
  tokenOf(type: string): string {
    return this.#tokens.tokenOf("resources", type);
  }

  unknownFunction(name: string, range?: Range): Diagnostic {
    return error(
      "Unknown function",
      `${this.#title} has no function "${name}".`,
      range,
      didYouMean(name, this.#functions.names),
    );
  }

  terraformFunction(name: string): TerraformFunction | undefined {
    return this.#functions.find(name);
  }

  findProviderFunction(name: string): FunctionShape | undefined {
    const type = this.dataSourceType(this.#names("dataSources").find(name)[0] ?? "");
    return type === undefined ? undefined : this.dataSource(type);
  }

  resourceByToken(token: string): ResourceShape | undefined {
    const type = this.resourceType(token);
    return type === undefined ? undefined : this.resource(type);
  }

  resourceType(token: string): string | undefined {
    return token === this.provider.token
      ? PROVIDER_TYPE_PREFIX + typePrefix(this.name)
      : this.#tokens.typeOf("resources", token);
  }

  dataSourceType(token: string): string | undefined {
    return this.#tokens.typeOf("dataSources", token);
  }

  providerFunctionName(token: string): string {
    return this.#names("dataSources").nameOf(token, (name) => name.startsWith("get_"));
  }

  fullToken(kind: TokenKind, written: string): string | undefined {
    return this.#names(kind).fullToken(written);
  }

  tokens(kind: TokenKind): readonly string[] {
    return this.schemas.names(kind).map((type) => this.#tokens.tokenOf(kind, type));
  }

  typeNames(kind: TokenKind): readonly string[] {
    return this.schemas.names(kind);
  }

  functionNames(): readonly string[] {
    return this.#functions.names;
  }

  get #title(): string {
    return `The provider ${this.name} ${this.version}`;
  }

  #schema(kind: SchemaKind, type: string, range: Range | undefined): Schema {
    const schema = this.schemas.find(kind, type);
    if (schema) return schema;
    const other = (Object.keys(NOUNS) as SchemaKind[]).find((each) => this.schemas.names(each).includes(type));
    const hint = other
      ? `It is among the ${NOUNS[other]}s: use ${KEYWORDS[other]} block.`
      : didYouMean(type, this.schemas.names(kind));
    throw new DiagnosticError(
      error(`Unknown ${NOUNS[kind]}`, `${this.#title} has no ${NOUNS[kind]} "${type}".`, range, hint),
    );
  }
}

/** Whether a resource of this type is given a made-up `name` when the program leaves it out. */
export function hasRequiredName({ fields }: Body): boolean {
  const name = fields.get("name");
  return name?.required === true && name.type.kind === "string";
}

function withOptionalName({ properties }: ObjectShape): ObjectShape {
  return objectShape(
    Array.from(properties.values(), (property) =>
      property.name === "name" ? { ...property, required: false } : property,
    ),
  );
}

function resourceShape(token: string, terraform: Schema, inputs: ObjectShape): ResourceShape {
  const stateInputs = lazyObjectShape(() =>
    Array.from(inputs.properties.values(), (property) => ({ ...property, required: false })),
  );
  const outputs = outputShape(terraform);
  return {
    token,
    description: terraform.description,
    terraform,
    inputs,
    outputs,
    stateInputs,
    isComponent: false,
    secretOutputs: [],
    replaceOnChanges: [],
    aliases: [],
    methods: new Map(),
  };
}

function functionShape(token: string, terraform: Schema): FunctionShape {
  return {
    token,
    description: terraform.description,
    terraform,
    inputs: inputShape(terraform),
    outputs: outputShape(terraform),
  };
}
