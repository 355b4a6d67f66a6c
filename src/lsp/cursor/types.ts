import { findType, isBuiltInProvider } from "../../check/bindings.ts";
import { type BlockType, isGivenId } from "../../check/block-type.ts";
import { typeInAddress } from "../../config/instance-address.ts";
import type { Module, Resource } from "../../config/model.ts";
import type { Package } from "../../schema/package.ts";
import { type ObjectShape, objectShape, type Shape, STRING_SHAPE } from "../../schema/shape.ts";
import type { Type } from "../../values/type.ts";
import { isCollectionType } from "../../values/type-relations.ts";
import { type Program, unlessMistake } from "../workspace/program.ts";
import type { FileView } from "../workspace/view.ts";
import type { OpenBlock } from "./situation.ts";

export function isMode(type: string | undefined): type is Resource["mode"] {
  return type === "resource" || type === "data" || type === "ephemeral";
}

/** Undefined if the type does not exist, or its provider is not installed. */
export async function typeOfResource(
  program: Program,
  module: Module,
  resource: Parameters<typeof findType>[1],
): Promise<BlockType | undefined> {
  const packages = await program.packages();
  return packages && findType(module, resource, packages).catch(unlessMistake);
}

export async function typeOfBlock(
  { program, node, file }: FileView,
  { type: mode, labels: [type = "", name] }: Pick<OpenBlock, "type" | "labels">,
): Promise<BlockType | undefined> {
  if (!isMode(mode)) return undefined;
  const { module } = node.loaded;
  const declared = module.resources.get(addressOf(mode, type, name ?? ""));
  return typeOfResource(program, module, declared ?? { mode, type, typeRange: file.body.range });
}

export function addressOf(mode: Resource["mode"], type: string, name: string): string {
  return `${typeInAddress({ mode, type })}.${name}`;
}

export async function packageOf({ program, node }: FileView, localName: string): Promise<Package | undefined> {
  return (await program.packages())?.forProvider(node.loaded.module, localName).catch(unlessMistake);
}

/** The local names of the providers that a module, or the root above it, declares or uses. */
export async function providerNames({ program, node }: FileView): Promise<string[]> {
  const packages = await program.packages();
  const names = [node, program.root].flatMap(({ loaded: { module } }) => [
    ...module.settings.requiredProviders.keys(),
    ...Array.from(module.providers.values(), ({ name }) => name),
    ...[...module.resources.values()].flatMap(({ type }) => packages?.providerName(module, type) ?? []),
  ]);
  return [...new Set([...names, ...(packages?.addedNames ?? [])])].filter(
    (name) => name !== "" && !isBuiltInProvider(name),
  );
}

export function descriptionOfType({ implementation }: BlockType): string | undefined {
  if ("shape" in implementation) return implementation.shape.description;
  return implementation.kind === "driver" ? implementation.schema.description : undefined;
}

/** All that a reference may read of one instance. */
export function attributesOf(type: BlockType): ObjectShape {
  const id = { name: "id", shape: STRING_SHAPE, description: "The ID that the provider gave it." };
  const urn = { name: "urn", shape: STRING_SHAPE, description: "Pulumi's name for it." };
  const added = type.role === "managed" ? (isGivenId(type) ? [id, urn] : [urn]) : [];
  return objectShape([...added, ...type.outputs.properties.values()]);
}

/** So that a variable's type is completed and described as a schema's is. */
export function shapeOfConstraint(type: Type): Shape {
  if (isCollectionType(type)) return { kind: type.kind, element: shapeOfConstraint(type.element) };
  if (type.kind === "string" || type.kind === "number" || type.kind === "bool") return { kind: type.kind };
  if (type.kind !== "object") return { kind: "any" };
  return objectShape(
    Array.from(type.attributes, ([name, member]) => ({
      name,
      shape: shapeOfConstraint(member),
      required: !type.optional?.has(name),
    })),
  );
}

/** The shape itself, or each member of a union. A list of at most one item may be written as that item. */
export function alternativesOf(shape: Shape): Shape[] {
  if (shape.kind === "union") return shape.members.flatMap(alternativesOf);
  return shape.kind === "single" ? [shape, ...alternativesOf(shape.element)] : [shape];
}

/** What a name leads to in a value of this shape. Without a name, what an index leads to. */
export function shapeWithin(shape: Shape | undefined, name?: string): Shape | undefined {
  for (const each of shape ? alternativesOf(shape) : []) {
    const property = each.kind === "object" && name !== undefined ? each.properties.get(name) : undefined;
    if (property) return property.shape;
    if ("element" in each && (name === undefined || each.kind === "map")) return each.element;
  }
  return undefined;
}
