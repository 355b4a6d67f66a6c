import type { Diagnostic } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import type { PackageDescriptor } from "./descriptor.ts";
import type { FunctionShape, ResourceShape } from "./shape.ts";
import type { TerraformFunction } from "./terraform-functions.ts";

export type TokenKind = "resources" | "dataSources";

/** A package under its HCL names. A lookup by type that fails throws a `DiagnosticError`. */
export interface Package {
  readonly name: string;
  /** The version that the package itself states. */
  readonly version: string | undefined;
  readonly descriptor: PackageDescriptor;
  /** The package whose provider serves this one, if this one is an extension. */
  readonly base: Package | undefined;
  readonly provider: ResourceShape;
  /** The other packages whose types the schema uses. */
  readonly borrowsFrom: readonly string[];
  /** Whether the schema says that it adds to its plugin's own package. */
  readonly isExtension: boolean;

  resource(type: string, range?: Range): ResourceShape;
  dataSource(type: string, range?: Range): FunctionShape;
  unknownFunction(name: string, range?: Range): Diagnostic;
  /** A function of the Terraform provider itself. It has exact types, so it goes before `findProviderFunction`. */
  terraformFunction(name: string): TerraformFunction | undefined;
  /** `name` is the last part of `provider::aws::arn_parse`. */
  findProviderFunction(name: string): FunctionShape | undefined;
  /** The resource type that has this token, under the name that `resourceType` gives. */
  resourceByToken(token: string): ResourceShape | undefined;
  /** A type for which `resource` gives this token. */
  resourceType(token: string): string | undefined;
  /** A type for which `dataSource` gives this token. */
  dataSourceType(token: string): string | undefined;
  /** The name that `findProviderFunction` takes for this token. */
  providerFunctionName(token: string): string;
  /** The schema's spelling of a token that is written as PCL allows. */
  fullToken(kind: TokenKind, written: string): string | undefined;
  tokens(kind: TokenKind): readonly string[];
  /** One name for each type: Terraform's, where it has one. */
  typeNames(kind: TokenKind): readonly string[];
  /** What may follow `provider::<name>::`. */
  functionNames(): readonly string[];
}
