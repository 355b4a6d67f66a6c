import { type BodySchema, missingItemRange, readAttributes, readBody } from "../syntax/body.ts";
import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import { jsonProperties } from "../syntax/json-body.ts";
import { placeOf, type Range } from "../syntax/source.ts";
import type { Attribute, Block, Body, Expression, JsonBody, Label } from "../syntax/tree.ts";

/** A block, with the bodies that override files lay over it. */
export interface Definition {
  readonly range: Range;
  readonly labels: readonly Label[];
  /** The block's own comes first. */
  readonly bodies: readonly [Body, ...Body[]];
}

export interface BlockSchema {
  readonly attributes?: readonly string[];
  readonly required?: readonly string[];
  /** The block types that are allowed, each with what its labels stand for. */
  readonly blocks?: Readonly<Record<string, readonly string[]>>;
  /** What else is allowed, and goes to `rest`: any attribute, or also any block, as in a resource's arguments. */
  readonly open?: "attributes" | "arguments";
}

interface OverriddenBlock extends Block {
  readonly overrides?: readonly Body[];
}

export interface Items {
  readonly attributes: ReadonlyMap<string, Attribute>;
  readonly blocks: readonly OverriddenBlock[];
}

export interface Content extends Items {
  readonly rest: Items;
}

const NO_ITEMS: Items = { attributes: new Map(), blocks: [] };
export const EMPTY_CONTENT: Content = { ...NO_ITEMS, rest: NO_ITEMS };

/** An override changes these argument by argument. It replaces all the blocks of any other type that it has. */
const MERGED_BLOCKS: ReadonlySet<string> = new Set(["lifecycle", "pulumi", "_"]);
const NEVER_OVERRIDDEN: ReadonlySet<string> = new Set(["depends_on", "validation", "precondition", "postcondition"]);
const DYNAMIC = { type: "dynamic", labels: ["name"] };
const DYNAMIC_ONLY: BodySchema = { blocks: [DYNAMIC], partial: true };

const bodySchemas = new WeakMap<BlockSchema, BodySchema>();

export function definitionOf({ headerRange, labels, body, overrides = [] }: OverriddenBlock): Definition {
  return { range: headerRange, labels, bodies: [body, ...overrides] };
}

export function readContent(
  { bodies }: Pick<Definition, "bodies">,
  schema: BlockSchema,
  diagnostics: Diagnostic[],
): Content {
  const [base, ...overrides] = bodies;
  let content = readLayer(base, schema, diagnostics);
  for (const body of overrides) {
    const layer = readLayer(body, schema, diagnostics);
    rejectOverrides(layer, diagnostics);
    content = { ...overlay(content, layer, MERGED_BLOCKS), rest: overlay(content.rest, layer.rest) };
  }
  for (const name of schema.required ?? []) {
    if (!content.attributes.has(name)) diagnostics.push(missingArgument(name, base));
  }
  return content;
}

export function missingArgument(name: string, body: Body): Diagnostic {
  return error("Missing required argument", `This block needs the argument "${name}".`, missingItemRange(body));
}

export function blocksOf(content: Items, type: string): OverriddenBlock[] {
  return content.blocks.filter((block) => block.type === type);
}

/** The block of a type that may stand only once. */
export function singleBlock(content: Items, type: string, diagnostics: Diagnostic[]): Definition | undefined {
  const [block, extra] = blocksOf(content, type);
  if (block && extra) {
    const detail = `There is already a "${type}" block here, on ${placeOf(block.headerRange)}.`;
    diagnostics.push(error(`Duplicate ${type} block`, detail, extra.headerRange, "Join the two."));
  }
  return block && definitionOf(block);
}

function readLayer(body: Body, schema: BlockSchema, diagnostics: Diagnostic[]): Content {
  const { attributes, blocks, rest } = readBody(body, bodySchemaOf(schema), diagnostics);
  if (!schema.open) return { attributes, blocks, rest: NO_ITEMS };
  if (schema.open === "arguments") return { attributes, blocks, rest: argumentItems(rest, diagnostics) };
  return { attributes, blocks, rest: { attributes: readAttributes(rest, diagnostics), blocks: [] } };
}

function bodySchemaOf(schema: BlockSchema): BodySchema {
  const bodySchema = bodySchemas.get(schema) ?? {
    // An override need not repeat what is required.
    attributes: [...(schema.required ?? []), ...(schema.attributes ?? [])],
    blocks: Object.entries(schema.blocks ?? {}).map(([type, labels]) => ({ type, labels })),
    partial: schema.open !== undefined,
  };
  bodySchemas.set(schema, bodySchema);
  return bodySchema;
}

function argumentItems(body: Body, diagnostics: Diagnostic[]): Items {
  const { blocks, rest } = readBody(body, body.syntax === "json" ? jsonSchemaOf(body) : DYNAMIC_ONLY, diagnostics);
  if (rest.syntax === "json") return { attributes: readAttributes(rest, diagnostics), blocks };
  return {
    attributes: new Map(rest.attributes.map((attribute) => [attribute.name, attribute])),
    blocks: [...blocks, ...rest.blocks].sort((a, b) => a.range.start - b.range.start),
  };
}

/**
 * Without the provider's schema, a JSON property is known to be a block only if an attribute could not say the same.
 */
function jsonSchemaOf(body: JsonBody): BodySchema {
  const seen = new Set<string>();
  const blocks = new Set<string>();
  for (const { name, expression } of jsonProperties(body.value, [])) {
    const isRepeated = seen.has(name) && expression.kind === "object";
    if (isRepeated || holdsDynamic(name, expression)) blocks.add(name);
    seen.add(name);
  }
  return { blocks: [...blocks].map((type) => (type === "dynamic" ? DYNAMIC : { type })), partial: true };
}

function holdsDynamic(name: string, value: Expression): boolean {
  return jsonProperties(value, []).some((inner) =>
    name === "dynamic"
      ? jsonProperties(inner.expression, []).some((argument) => argument.name === "for_each")
      : holdsDynamic(inner.name, inner.expression),
  );
}

function rejectOverrides({ attributes, blocks }: Items, diagnostics: Diagnostic[]): void {
  const items = [
    ...[...attributes.values()].map(({ name, nameRange }) => ({ name, range: nameRange })),
    ...blocks.map(({ type, headerRange }) => ({ name: type, range: headerRange })),
  ];
  for (const { name, range } of items.filter((item) => NEVER_OVERRIDDEN.has(item.name))) {
    const hint = "Change it in the block that is overridden.";
    diagnostics.push(error("Unsupported override", `An override file cannot set ${name}.`, range, hint));
  }
}

function overlay(base: Items, layer: Items, merged?: ReadonlySet<string>): Items {
  const replaced = new Set([...layer.attributes.keys(), ...layer.blocks.map(generatedType)]);
  const blocks = layer.blocks.map((block): OverriddenBlock => {
    if (!merged?.has(block.type)) return block;
    const empty: Body = { syntax: "native", attributes: [], blocks: [], range: block.body.range };
    const under: OverriddenBlock = base.blocks.find(({ type }) => type === block.type) ?? { ...block, body: empty };
    return { ...under, overrides: [...(under.overrides ?? []), block.body] };
  });
  return {
    attributes: new Map([...[...base.attributes].filter(([name]) => !replaced.has(name)), ...layer.attributes]),
    blocks: [...base.blocks.filter((block) => !replaced.has(generatedType(block))), ...blocks],
  };
}

function generatedType({ type, labels }: Block): string {
  return type === "dynamic" ? (labels[0]?.text ?? type) : type;
}
