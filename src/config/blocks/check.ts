import { type BlockSchema, blocksOf, type Definition, definitionOf, readContent } from "../content.ts";
import { checkName } from "../definitions.ts";
import type { Check, Resource } from "../model.ts";
import type { Reader } from "../reader.ts";
import { readConditions } from "./conditions.ts";
import { readResource } from "./resource.ts";

export const CHECK: BlockSchema = { blocks: { assert: [], data: ["type", "name"] } };

export function readCheck(name: string, definition: Definition, reader: Reader): { check: Check; data: Resource[] } {
  const { range } = definition;
  const content = readContent(definition, CHECK, reader.diagnostics);
  const assertions = blocksOf(content, "assert");
  const data = blocksOf(content, "data").map((block, position) => {
    for (const label of block.labels) checkName(label, reader.diagnostics);
    if (position > 0) reader.error("Too many data blocks", "A check may hold one data block.", block.headerRange);
    const source = readResource("data", definitionOf(block), reader, name);
    if (source.repetition) {
      const detail = `The data block of a check cannot have ${source.repetition.kind}.`;
      reader.error("Unsupported argument", detail, source.repetition.expression.range);
    }
    return source;
  });
  const check = reader.collect(() => ({
    name,
    range,
    assertions: readConditions(assertions, { check: name }, reader),
  }));
  if (check.assertions.length === 0)
    reader.error("Empty check", `The check "${name}" has no valid assert block.`, range);
  return { check, data };
}
