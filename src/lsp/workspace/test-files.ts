// The outline of a test file. Its own decoder gives no blocks, and nothing for a file that is unfinished.
import { CONDITION } from "../../config/blocks/conditions.ts";
import { VARIABLE } from "../../config/blocks/variable.ts";
import { type BlockSchema, blocksOf, type Items, readContent } from "../../config/content.ts";
import type { ParsedFile } from "../../config/files.ts";
import { literalText } from "../../config/traversal.ts";
import type { Attribute, Block, Body } from "../../syntax/tree.ts";
import { FILE } from "../../testing/files/load.ts";
import { MOCK_PROVIDER, MOCK_TYPE, MODULE_OVERRIDE, OVERRIDE } from "../../testing/files/mocks.ts";
import { MODULE, PLAN_OPTIONS, RUN } from "../../testing/files/run-block.ts";

const SCHEMAS = new Map<string | undefined, BlockSchema>([
  [undefined, FILE],
  ["test", { attributes: ["parallel"] }],
  ["run", RUN],
  ["assert", CONDITION],
  ["module", MODULE],
  ["plan_options", PLAN_OPTIONS],
  ["variable", VARIABLE],
  ["mock_provider", MOCK_PROVIDER],
  ["mock_resource", MOCK_TYPE],
  ["mock_data", MOCK_TYPE],
  ["override_resource", OVERRIDE],
  ["override_data", OVERRIDE],
  ["override_module", MODULE_OVERRIDE],
]);

export const MOCKED_MODES: ReadonlyMap<string, "resource" | "data"> = new Map([
  ["mock_resource", "resource"],
  ["mock_data", "data"],
]);

/** Without a type, that of the file itself. */
export function testSchema(blockType: string | undefined): BlockSchema {
  return SCHEMAS.get(blockType) ?? {};
}

/** All that a file or a block holds, whether or not its schema names it. */
export function itemsOf({ type, body }: { readonly type?: string; readonly body: Body }): Items {
  const { attributes, blocks, rest } = readContent({ bodies: [body] }, { ...testSchema(type), open: "arguments" }, []);
  return { attributes: new Map([...attributes, ...rest.attributes]), blocks: [...blocks, ...rest.blocks] };
}

/** `source` is that of the module which a block runs in the place of the one under test. */
export function runBlocksOf(file: ParsedFile): { readonly block: Block; readonly source: string | undefined }[] {
  return blocksOf(itemsOf(file), "run").map((block) => {
    const [module] = blocksOf(itemsOf(block), "module");
    const source = module && itemsOf(module).attributes.get("source");
    return { block, source: source && (literalText(source.expression) ?? "") };
  });
}

export function fileVariablesOf(file: ParsedFile): Attribute[] {
  return blocksOf(itemsOf(file), "variables").flatMap((block) => [...itemsOf(block).attributes.values()]);
}
