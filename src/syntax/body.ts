import { type Diagnostic, error } from "./diagnostic.ts";
import { jsonBlocks, jsonProperties } from "./json-body.ts";
import { placeOf, type Range, spanning } from "./source.ts";
import { didYouMean } from "./suggest.ts";
import type { Attribute, Block, Body, JsonBody, NativeBody, ObjectItem } from "./tree.ts";

/** What a body may hold. A name may be both an attribute and a block type; JSON then reads it as the attribute. */
export interface BodySchema {
  /** Attributes that may be left out. */
  readonly attributes?: readonly string[];
  /** Attributes that must be set. */
  readonly required?: readonly string[];
  readonly blocks?: readonly BlockSchema[];
  /** Anything else goes to `rest` instead of being an error. */
  readonly partial?: boolean;
}

export interface BlockSchema {
  readonly type: string;
  /** What each label stands for: `["type", "name"]`. */
  readonly labels?: readonly string[];
}

export interface BodyContent {
  /** In source order. */
  readonly attributes: ReadonlyMap<string, Attribute>;
  /** In source order, each with as many labels as its schema names. */
  readonly blocks: readonly Block[];
  /** What the schema does not name, to be read with another one. */
  readonly rest: Body;
}

interface SchemaIndex {
  readonly attributes: ReadonlySet<string>;
  readonly blockLabels: ReadonlyMap<string, readonly string[]>;
  readonly partial: boolean;
}

const indexBySchema = new WeakMap<BodySchema, SchemaIndex>();

/** Sorts a body of either syntax into attributes and blocks, and reports all that does not fit. */
export function readBody(body: Body, schema: BodySchema, diagnostics: Diagnostic[]): BodyContent {
  const index = indexOf(schema);
  const content = body.syntax === "native" ? readNative(body, index, diagnostics) : readJson(body, index, diagnostics);
  for (const name of schema.required ?? []) {
    if (content.attributes.has(name)) continue;
    const detail = `The argument "${name}" is required here, but is not set.`;
    diagnostics.push(error("Missing required argument", detail, missingItemRange(body)));
  }
  return content;
}

/** Reads a body that holds attributes of any name and no blocks, such as `locals` or a tfvars file. */
export function readAttributes(body: Body, diagnostics: Diagnostic[]): ReadonlyMap<string, Attribute> {
  const attributes = new Map<string, Attribute>();
  if (body.syntax === "native") {
    for (const attribute of body.attributes) attributes.set(attribute.name, attribute);
    for (const { type, typeRange } of body.blocks) {
      const detail = `Only arguments are allowed here, but "${type}" is a block.`;
      diagnostics.push(error(`Unexpected "${type}" block`, detail, typeRange, writeAsArgument(type)));
    }
  } else {
    for (const property of jsonProperties(body.value, diagnostics)) addAttribute(attributes, property, diagnostics);
  }
  return attributes;
}

/** Where to report that a body lacks something: its opening brace, or in JSON its closing one. */
export function missingItemRange(body: Body): Range {
  const { file, start, end } = body.range;
  if (body.syntax === "json" && body.value.kind === "object") return { file, start: Math.max(start, end - 1), end };
  return { file, start, end: Math.min(end, start + 1) };
}

/** Reports an attribute that is set twice, and keeps the first. */
export function addAttribute(attributes: Map<string, Attribute>, added: Attribute, diagnostics: Diagnostic[]): void {
  const first = attributes.get(added.name);
  if (!first) {
    attributes.set(added.name, added);
    return;
  }
  const name = added.range.file.secret ? "This argument" : `The argument "${added.name}"`;
  const detail = `${name} is already set on ${placeOf(first.nameRange)}.`;
  diagnostics.push(error("Duplicate argument", detail, added.nameRange, "Remove one of the two."));
}

function indexOf(schema: BodySchema): SchemaIndex {
  const index = indexBySchema.get(schema) ?? {
    attributes: new Set([...(schema.attributes ?? []), ...(schema.required ?? [])]),
    blockLabels: new Map(schema.blocks?.map(({ type, labels }) => [type, labels ?? []])),
    partial: schema.partial ?? false,
  };
  indexBySchema.set(schema, index);
  return index;
}

function readNative(body: NativeBody, index: SchemaIndex, diagnostics: Diagnostic[]): BodyContent {
  const attributes = new Map<string, Attribute>();
  const blocks: Block[] = [];
  const otherAttributes: Attribute[] = [];
  const otherBlocks: Block[] = [];
  for (const attribute of body.attributes) {
    if (index.attributes.has(attribute.name)) attributes.set(attribute.name, attribute);
    else if (index.partial) otherAttributes.push(attribute);
    else diagnostics.push(unsupportedArgument(attribute, index));
  }
  for (const block of body.blocks) {
    const labels = index.blockLabels.get(block.type);
    if (labels?.length === block.labels.length) blocks.push(block);
    else if (labels) diagnostics.push(wrongLabels(block, labels));
    else if (index.partial) otherBlocks.push(block);
    else diagnostics.push(unsupportedBlock(block, index));
  }
  return { attributes, blocks, rest: { ...body, attributes: otherAttributes, blocks: otherBlocks } };
}

function readJson(body: JsonBody, index: SchemaIndex, diagnostics: Diagnostic[]): BodyContent {
  const attributes = new Map<string, Attribute>();
  const blocks: Block[] = [];
  const items: ObjectItem[] = [];
  for (const property of jsonProperties(body.value, diagnostics)) {
    const labels = index.blockLabels.get(property.name);
    if (index.attributes.has(property.name)) addAttribute(attributes, property, diagnostics);
    else if (labels) for (const block of jsonBlocks(property, labels, diagnostics)) blocks.push(block);
    else if (index.partial) items.push({ key: property.key, value: property.expression });
    else diagnostics.push(unsupportedProperty(property, index));
  }
  return { attributes, blocks, rest: { ...body, value: { kind: "object", items, range: body.range } } };
}

function unsupportedArgument({ name, nameRange }: Attribute, index: SchemaIndex): Diagnostic {
  const hint = index.blockLabels.has(name)
    ? `Did you mean a block? Write it without the equals sign: ${name} { … }`
    : (didYouMean(name, index.attributes) ?? didYouMean(name, index.blockLabels.keys()));
  return error("Unsupported argument", `There is no argument named "${name}" here.`, nameRange, hint);
}

function unsupportedBlock({ type, typeRange }: Block, index: SchemaIndex): Diagnostic {
  const hint = index.attributes.has(type)
    ? writeAsArgument(type)
    : (didYouMean(type, index.blockLabels.keys()) ?? didYouMean(type, index.attributes));
  return error("Unsupported block type", `There is no block type named "${type}" here.`, typeRange, hint);
}

function unsupportedProperty({ name, nameRange }: Attribute, index: SchemaIndex): Diagnostic {
  const hint = didYouMean(name, [...index.attributes, ...index.blockLabels.keys()]);
  return error("Unsupported property", `There is no argument or block type named "${name}" here.`, nameRange, hint);
}

function writeAsArgument(name: string): string {
  return `Did you mean an argument? Write it with an equals sign: ${name} = …`;
}

function wrongLabels(block: Block, names: readonly string[]): Diagnostic {
  const count = ["no labels", "one label"][names.length] ?? `${names.length} labels`;
  const detail = `A ${block.type} block takes ${count}, but this one has ${block.labels.length}.`;
  const hint = `Write it as: ${[block.type, ...names.map((name) => `"<${name}>"`)].join(" ")} { … }`;
  const extra = block.labels[names.length];
  if (extra) return error(`Extra label for ${block.type}`, detail, spanning(extra.range, block.headerRange), hint);
  return error(`Missing ${names[block.labels.length]} for ${block.type}`, detail, block.headerRange, hint);
}
