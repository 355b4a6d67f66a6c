import type { Document } from "./index/document.ts";
import type { Sections } from "./index/scan.ts";
import { camelCase, snakeCase } from "./names.ts";
import { pluralOf } from "./plural.ts";
import { type Dictionary, lookUp } from "./spec.ts";

// A package's Terraform mapping: the Terraform provider's own schema, and where Pulumi's names depart from the rule.

export const MAPPING_SECTIONS: Sections = new Set([
  "provider",
  "provider.resources",
  "provider.dataSources",
  "provider.functions",
  "resources",
  "dataSources",
  "functions",
]);

export const TERRAFORM_TYPES = { list: 5, map: 6, set: 7, other: 8 } as const;

export interface TerraformSchema {
  readonly type: number;
  readonly optional?: boolean;
  readonly computed?: boolean;
  /** Only the provider itself tells a nested block from an attribute. */
  readonly isBlock?: boolean;
  readonly maxItems?: number;
  readonly element?: { readonly schema?: TerraformSchema; readonly resource?: Dictionary<TerraformSchema> };
}

interface Override {
  readonly name?: string;
  readonly maxItemsOne?: boolean;
  readonly fields?: Dictionary<Override>;
  readonly element?: Override;
  readonly default?: { readonly autonamed?: boolean };
  readonly asset?: { readonly Kind?: number };
}

/** What the mapping knows of one value. Some packages map names without giving Terraform's schema. */
export interface Field {
  readonly schema?: TerraformSchema;
  readonly override?: Override;
}

/** What the mapping knows of an object's attributes. */
export interface Fields {
  readonly schemas?: Dictionary<TerraformSchema>;
  readonly overrides?: Dictionary<Override>;
}

export interface NamedField extends Field {
  readonly name: string;
}

export type MappedSection = "resources" | "dataSources" | "functions";

export function mappedType(
  mapping: Document,
  section: MappedSection,
  type: string,
): { readonly token: string; readonly fields: Fields } | undefined {
  const entry = mapping.get<{ readonly tok?: string; readonly fields?: Dictionary<Override> }>(section, type);
  if (!entry?.tok) return undefined;
  return { token: entry.tok, fields: { schemas: mapping.get(`provider.${section}`, type), overrides: entry.fields } };
}

export function isVariadic(mapping: Document, name: string): boolean {
  return Boolean(mapping.get<{ readonly variadicParameter?: object }>("provider.functions", name)?.variadicParameter);
}

export function isSequence({ schema }: Field): boolean {
  return schema?.type === TERRAFORM_TYPES.list || schema?.type === TERRAFORM_TYPES.set;
}

export function isMaxItemsOne(field: Field): boolean {
  if (field.schema && !isSequence(field)) return false;
  return field.override?.maxItemsOne ?? field.schema?.maxItems === 1;
}

/**
 * What the mapping knows of a collection's elements.
 * One that is an object takes the form that Terraform's schema has for a single object.
 */
export function elementOf({ schema, override }: Field): Field {
  const { resource, schema: element } = schema?.element ?? {};
  return {
    schema: resource ? { type: TERRAFORM_TYPES.map, element: { resource } } : element,
    override: override?.element ?? (override?.fields && { fields: override.fields }),
  };
}

export function fieldsOf({ schema, override }: Field): Fields {
  return { schemas: schema?.element?.resource, overrides: override?.element?.fields ?? override?.fields };
}

/** Pairs the properties of a Pulumi schema with the Terraform attributes that they stand for. */
export function fieldsByPulumiName(fields: Fields, properties: Dictionary<unknown>): Map<string, NamedField> {
  const names = new Set([...Object.keys(fields.schemas ?? {}), ...Object.keys(fields.overrides ?? {})]);
  const paired = new Map<string, NamedField>();
  const unpaired: NamedField[] = [];
  for (const name of names) {
    const field = { name, schema: lookUp(fields.schemas, name), override: lookUp(fields.overrides, name) };
    const pulumiName = pulumiNameOf(field, fields);
    if (Object.hasOwn(properties, pulumiName) && !paired.get(pulumiName)?.schema) paired.set(pulumiName, field);
    else unpaired.push(field);
  }
  // A list may have gained or lost its plural, since the engine takes the mapping from the newest installed plugin.
  // And without Terraform's schema, nothing says what is a list.
  for (const field of unpaired.filter((each) => !each.schema || isSequence(each))) {
    const spellings = [field.name, pluralOf(field.name)];
    const pulumiName = Object.keys(properties).find((name) => !paired.has(name) && spellings.includes(snakeCase(name)));
    if (pulumiName !== undefined) paired.set(pulumiName, field);
  }
  return paired;
}

function pulumiNameOf(field: NamedField, siblings: Fields): string {
  if (field.override?.name) return field.override.name;
  if (!isSequence(field) || isMaxItemsOne(field)) return camelCase(field.name);
  const plural = pluralOf(field.name);
  const siblingName = lookUp(siblings.overrides, plural)?.name || plural;
  const isTaken = lookUp(siblings.schemas, plural) !== undefined && siblingName === plural;
  return camelCase(isTaken ? field.name : plural);
}
