import type { Range } from "../../syntax/source.ts";
import { asKeyword } from "../../syntax/static.ts";
import type { Attribute, Block, Expression } from "../../syntax/tree.ts";
import {
  type BlockSchema,
  blocksOf,
  type Content,
  definitionOf,
  type Items,
  readContent,
  singleBlock,
} from "../content.ts";
import { duplicate } from "../definitions.ts";
import type { Argument, ArgumentBlock, Arguments } from "../model.ts";
import { NO_ARGUMENTS } from "../model.ts";
import { PATH_OPTIONS, readPropertyPaths } from "../property-paths.ts";
import type { Place, Reader } from "../reader.ts";

const OPEN: BlockSchema = { open: "arguments" };
export const DYNAMIC: BlockSchema = {
  required: ["for_each"],
  attributes: ["iterator", "labels"],
  blocks: { content: [] },
};
const NEVER_DYNAMIC: ReadonlySet<string> = new Set(["lifecycle", "provisioner", "pulumi"]);

/** What is left of a block for its schema, with the content of the `_` block, where no name has another meaning. */
export function ownItems(content: Content, reader: Reader, open: BlockSchema["open"] = "arguments"): Items {
  const escaping = singleBlock(content, "_", reader.diagnostics);
  if (!escaping) return content.rest;
  const escaped = readContent(escaping, { open }, reader.diagnostics).rest;
  const attributes = withEscaped(content.rest.attributes, escaped.attributes, reader);
  return { attributes, blocks: [...content.rest.blocks, ...escaped.blocks] };
}

/** A block's attributes together with those of its `_` block, which must not repeat one. */
export function withEscaped(
  written: Items["attributes"],
  escaped: Items["attributes"],
  reader: Reader,
): Map<string, Attribute> {
  const attributes = new Map(written);
  for (const [name, attribute] of escaped) {
    const first = attributes.get(name);
    if (first) reader.diagnostics.push(duplicate(`argument "${name}"`, attribute.nameRange, first.nameRange));
    attributes.set(name, attribute);
  }
  return attributes;
}

/** The top level of a resource, a provider or a method call. */
export function readArguments(items: Items, range: Range, place: Place, reader: Reader): Arguments {
  const blocks = items.blocks.filter(({ type, labels: [label] }) => {
    if (type !== "dynamic" || !label || !NEVER_DYNAMIC.has(label.text)) return true;
    reader.error("Unsupported dynamic block", `A "${label.text}" block cannot be dynamic.`, label.range);
    return false;
  });
  for (const attribute of items.attributes.values()) recordOption(attribute, place, reader);
  return {
    range,
    attributes: items.attributes,
    blocks: blocks.flatMap((block) => readBlock(block, place, reader) ?? []),
  };
}

/** The nested `pulumi` block. */
export function readOptions(content: Content, place: Place, reader: Reader): ReadonlyMap<string, Argument> {
  const definition = singleBlock(content, "pulumi", reader.diagnostics);
  if (!definition) return NO_ARGUMENTS;
  const { rest } = readContent(definition, { open: "attributes" }, reader.diagnostics);
  for (const attribute of rest.attributes.values()) recordOption(attribute, place, reader);
  return rest.attributes;
}

export function readPlainAttributes(
  attributes: ReadonlyMap<string, Attribute>,
  place: Place,
  reader: Reader,
): ReadonlyMap<string, Argument> {
  for (const { expression } of attributes.values()) reader.site(expression, place);
  return attributes;
}

function recordOption({ name, expression }: Attribute, place: Place, reader: Reader): void {
  if (!PATH_OPTIONS.has(name)) {
    reader.site(expression, place);
    return;
  }
  const paths = readPropertyPaths(expression, reader.diagnostics);
  if (paths.kind === "computed") reader.site(paths.expression, place);
}

function readBlock(block: Block, place: Place, reader: Reader): ArgumentBlock | undefined {
  if (block.type === "dynamic") return readDynamic(block, place, reader);
  const labels = block.labels.map(({ text, range }) => ({ value: text, range }));
  return { name: block.type, nameRange: block.typeRange, labels, body: readNested(block, place, reader) };
}

function readNested(block: Block, place: Place, reader: Reader): Arguments {
  const { rest } = readContent(definitionOf(block), OPEN, reader.diagnostics);
  return {
    range: block.headerRange,
    attributes: readPlainAttributes(rest.attributes, place, reader),
    blocks: rest.blocks.flatMap((nested) => readBlock(nested, place, reader) ?? []),
  };
}

function readDynamic(block: Block, place: Place, reader: Reader): ArgumentBlock | undefined {
  const [label] = block.labels;
  if (!label) return undefined;
  const content = readContent(definitionOf(block), DYNAMIC, reader.diagnostics);
  const forEach = reader.expression(content.attributes.get("for_each"), place);
  const iterator = readIterator(content.attributes.get("iterator")?.expression, reader) ?? label.text;
  const labels = content.attributes.get("labels");
  if (labels) reader.error("Unsupported argument", "The blocks of a provider have no labels.", labels.nameRange);
  const [template, extra] = blocksOf(content, "content");
  if (!template || extra) {
    const detail = 'A dynamic block needs exactly one "content" block, which is the body of each block it makes.';
    reader.error("Invalid dynamic block", detail, (extra ?? block).headerRange);
    return undefined;
  }
  const inside = { ...place, iterators: new Set([...(place.iterators ?? []), iterator]) };
  const body = readNested(template, inside, reader);
  return forEach && { name: label.text, nameRange: label.range, labels: [], body, dynamic: { forEach, iterator } };
}

function readIterator(expression: Expression | undefined, reader: Reader): string | undefined {
  if (!expression) return undefined;
  const name = asKeyword(expression);
  if (!name) reader.error("Invalid iterator", "The iterator is a single name, without quotes.", expression.range);
  return name;
}
