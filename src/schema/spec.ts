import type { Sections } from "./index/scan.ts";
import type { Primitive } from "./shape.ts";

// The parts of Pulumi's package schema that the host reads.

export const SCHEMA_SECTIONS: Sections = new Set(["resources", "functions", "types"]);

export type Dictionary<T> = Readonly<Record<string, T>>;

export interface TypeSpec {
  readonly type?: string;
  readonly $ref?: string;
  readonly items?: TypeSpec;
  readonly additionalProperties?: TypeSpec;
  readonly oneOf?: readonly TypeSpec[];
  readonly discriminator?: { readonly propertyName: string; readonly mapping?: Dictionary<string> };
}

export interface PropertySpec extends TypeSpec {
  readonly description?: string;
  readonly const?: Primitive;
  readonly default?: Primitive;
  readonly defaultInfo?: { readonly environment?: readonly string[] };
  readonly deprecationMessage?: string;
  readonly secret?: boolean;
  readonly replaceOnChanges?: boolean;
  /** Our components may give HCL programs another type than other languages get. */
  readonly language?: { readonly hcl?: { readonly type?: TypeSpec } };
}

export interface ObjectSpec {
  readonly properties?: Dictionary<PropertySpec>;
  readonly required?: readonly string[];
}

export interface NamedTypeSpec extends ObjectSpec {
  readonly type?: string;
  readonly enum?: readonly { readonly value: Primitive }[];
}

export interface ResourceSpec extends ObjectSpec {
  readonly description?: string;
  readonly inputProperties?: Dictionary<PropertySpec>;
  readonly requiredInputs?: readonly string[];
  readonly stateInputs?: ObjectSpec;
  readonly isComponent?: boolean;
  readonly aliases?: readonly (string | { readonly type?: string })[];
  readonly methods?: Dictionary<string>;
}

export interface FunctionSpec {
  readonly description?: string;
  readonly inputs?: ObjectSpec;
  readonly multiArgumentInputs?: readonly string[];
  /** An object of outputs if it has `properties`, else the type of a single result. */
  readonly outputs?: ObjectSpec & TypeSpec;
}

export interface PluginSpec {
  readonly name: string;
  readonly version?: string;
}

export interface ParameterizationSpec {
  readonly baseProvider: PluginSpec & {
    /** Only under an extension, whose base may itself be parameterized. */
    readonly parameterization?: { readonly basePlugin: PluginSpec; readonly parameter?: string };
  };
  /** Base64. */
  readonly parameter?: string;
}

/** A dictionary's own entry, so that names such as `constructor` are safe to look up. */
export function lookUp<T>(dictionary: Dictionary<T> | null | undefined, name: string): T | undefined {
  return dictionary && Object.hasOwn(dictionary, name) ? (dictionary[name] ?? undefined) : undefined;
}
