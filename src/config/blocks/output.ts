import { readTypeConstraint } from "../../eval/type-constraint.ts";
import { type BlockSchema, blocksOf, type Definition, readContent } from "../content.ts";
import type { Output } from "../model.ts";
import type { Reader } from "../reader.ts";
import { missingExpression } from "../traversal.ts";
import { readConditions } from "./conditions.ts";
import { readDependsOn } from "./dependencies.ts";
import { readLogicalName } from "./logical-name.ts";

export const OUTPUT: BlockSchema = {
  required: ["value"],
  attributes: ["type", "description", "sensitive", "ephemeral", "deprecated", "depends_on"],
  blocks: { precondition: [], pulumi: [] },
};

export function readOutput(name: string, definition: Definition, reader: Reader): Output {
  const content = readContent(definition, OUTPUT, reader.diagnostics);
  const { attributes } = content;
  const type = attributes.get("type")?.expression;
  return reader.collect(() => ({
    name,
    logicalName: readLogicalName(content, reader),
    range: definition.range,
    value: reader.expression(attributes.get("value"), {}) ?? missingExpression(definition.range),
    type: type && readTypeConstraint(type, reader.diagnostics),
    description: reader.text(attributes.get("description"))?.value,
    sensitive: reader.flag(attributes.get("sensitive")) ?? false,
    ephemeral: reader.flag(attributes.get("ephemeral")) ?? false,
    deprecated: reader.text(attributes.get("deprecated"))?.value,
    dependsOn: readDependsOn(attributes.get("depends_on"), {}, reader),
    preconditions: readConditions(blocksOf(content, "precondition"), {}, reader),
  }));
}
