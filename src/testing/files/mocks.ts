// Reads `mock_provider` and the `override_*` blocks.

import { resolve } from "node:path";
import { type BlockSchema, blocksOf, definitionOf, type Items, readContent } from "../../config/content.ts";
import { duplicate } from "../../config/definitions.ts";
import { type Directory, isBroken, openDirectory, readFile, reasonOf } from "../../config/files.ts";
import type { InstanceAddress } from "../../config/instance-address.ts";
import { formatAddress } from "../../config/instance-address.ts";
import type { Located } from "../../config/model.ts";
import type { Reader } from "../../config/reader.ts";
import { asKeyword } from "../../syntax/static.ts";
import type { Attribute, Block } from "../../syntax/tree.ts";
import type { Command, Mock, MockValues, Override, TestProvider } from "./model.ts";
import { readTarget } from "./targets.ts";

export const OVERRIDE_BLOCKS = { override_resource: [], override_data: [], override_module: [] };

const MOCK_CONTENT = { mock_resource: ["type"], mock_data: ["type"], override_resource: [], override_data: [] };
export const MOCK_PROVIDER: BlockSchema = {
  attributes: ["alias", "for_each", "source", "override_during"],
  blocks: MOCK_CONTENT,
};
export const MOCK_TYPE: BlockSchema = { attributes: ["defaults", "override_during"] };
export const OVERRIDE: BlockSchema = { required: ["target"], attributes: ["values", "override_during"] };
export const MODULE_OVERRIDE: BlockSchema = { required: ["target"], attributes: ["outputs", "override_during"] };
const MOCK_FILE = /\.tfmock\.(hcl|json)$/;

const TARGET_KINDS = { override_resource: "resource", override_data: "data source", override_module: "module call" };

/** `root` is the module's directory, which a `source` starts from. */
export function readMockProvider(block: Block, root: string, reader: Reader): TestProvider {
  const content = readContent(definitionOf(block), MOCK_PROVIDER, reader.diagnostics);
  const { attributes } = content;
  const range = block.headerRange;
  const during = readCommand(attributes.get("override_during"), reader);
  const own = readMockContent(content, reader);
  const source = reader.text(attributes.get("source"));
  const shared = readMockContent(
    { attributes: new Map(), blocks: source ? blocksAt(source, root, reader) : [] },
    reader,
  );
  const provider = reader.collect(() => ({
    name: block.labels[0]?.text ?? "",
    alias: reader.text(attributes.get("alias"))?.value,
    range,
    forEach: reader.expression(attributes.get("for_each"), {}),
    arguments: { attributes: new Map(), blocks: [], range },
    options: new Map(),
  }));
  // The block's own come first, and so win.
  const overrides = [...own.overrides, ...shared.overrides];
  return { block: provider, mock: { defaults: new Map([...shared.defaults, ...own.defaults]), overrides, during } };
}

export function readOverrides(content: Items, reader: Reader): Override[] {
  const overrides = new Map<string, Override>();
  for (const [type, wanted] of Object.entries(TARGET_KINDS)) {
    for (const block of blocksOf(content, type)) {
      const isModule = type === "override_module";
      const { attributes } = readContent(
        definitionOf(block),
        isModule ? MODULE_OVERRIDE : OVERRIDE,
        reader.diagnostics,
      );
      const written = attributes.get("target");
      const target = written && readTarget(written.expression, reader.diagnostics);
      if (!target) continue;
      const text = formatAddress(target.address);
      const first = overrides.get(text);
      if (kindOf(target.address) !== wanted) {
        reader.error("Invalid target", `${type} takes a ${wanted}, and ${text} is not one.`, target.range);
      } else if (first) {
        reader.diagnostics.push(duplicate(`override of ${text}`, block.headerRange, first.range));
      } else {
        overrides.set(text, { target, ...readValues(block, attributes, isModule ? "outputs" : "values", reader) });
      }
    }
  }
  return [...overrides.values()];
}

export function readCommand(attribute: Attribute | undefined, reader: Reader): Command | undefined {
  const word = attribute && asKeyword(attribute.expression);
  if (word === "plan" || word === "apply") return word;
  if (!attribute) return undefined;
  const { name, expression } = attribute;
  reader.error(`Invalid ${name} argument`, `${name} is plan or apply, without quotes.`, expression.range);
  return undefined;
}

function kindOf(address: InstanceAddress): string {
  const type = address.at(-1)?.type;
  if (type === undefined) return TARGET_KINDS.override_module;
  return type.startsWith("data.") ? TARGET_KINDS.override_data : TARGET_KINDS.override_resource;
}

function readMockContent(content: Items, reader: Reader): Omit<Mock, "during"> {
  const defaults = new Map<string, MockValues>();
  for (const block of content.blocks.filter(({ type }) => type.startsWith("mock_"))) {
    const type = `${block.type === "mock_data" ? "data." : ""}${block.labels[0]?.text}`;
    const { attributes } = readContent(definitionOf(block), MOCK_TYPE, reader.diagnostics);
    const first = defaults.get(type);
    if (first) reader.diagnostics.push(duplicate(`mock of ${type}`, block.headerRange, first.range));
    else defaults.set(type, readValues(block, attributes, "defaults", reader));
  }
  return { defaults, overrides: readOverrides(content, reader) };
}

function readValues(block: Block, attributes: Items["attributes"], name: string, reader: Reader): MockValues {
  return {
    values: reader.expression(attributes.get(name), {}),
    during: readCommand(attributes.get("override_during"), reader),
    range: block.headerRange,
  };
}

/** The blocks of the mock files in a directory. */
function blocksAt(source: Located<string>, root: string, reader: Reader): Block[] {
  let directory: Directory;
  try {
    directory = openDirectory(resolve(root, source.value), root);
  } catch (cause) {
    const detail = `The directory ${source.value} cannot be read: ${reasonOf(cause)}.`;
    reader.error("Unreadable mock directory", detail, source.range, "A source starts from the module's directory.");
    return [];
  }
  const files = directory.names
    .filter((name) => MOCK_FILE.test(name))
    .flatMap((name) => readFile(directory, name) ?? []);
  return files.flatMap((file) => {
    reader.diagnostics.push(...file.diagnostics);
    return isBroken(file)
      ? []
      : readContent({ bodies: [file.body] }, { blocks: MOCK_CONTENT }, reader.diagnostics).blocks;
  });
}
