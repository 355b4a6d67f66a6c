import { type BlockSchema, type Definition, readContent } from "../content.ts";
import type { ModuleCall } from "../model.ts";
import type { Reader } from "../reader.ts";
import { missingExpression } from "../traversal.ts";
import { ownItems, readOptions } from "./arguments.ts";
import { readDependsOn } from "./dependencies.ts";
import { lifecycleContent, readLifecycle } from "./lifecycle.ts";
import { readProviderMap } from "./provider-choice.ts";
import { readRepetition } from "./repetition.ts";

export const MODULE_CALL: BlockSchema = {
  open: "attributes",
  required: ["source"],
  attributes: ["version", "count", "for_each", "depends_on", "providers"],
  blocks: { lifecycle: [], pulumi: [], _: [] },
};

export function readModuleCall(name: string, definition: Definition, reader: Reader): ModuleCall {
  const { range } = definition;
  const content = readContent(definition, MODULE_CALL, reader.diagnostics);
  const { attributes } = content;
  const lifecycle = lifecycleContent(content, "module", reader);
  const items = ownItems(content, reader, "attributes");
  const providers = attributes.get("providers");
  return reader.collect(() => {
    const { repetition, place } = readRepetition(content, lifecycle, {}, reader);
    const { ignoreChanges, preventDestroy } = readLifecycle(lifecycle, place, reader);
    const inputs = [...items.attributes.values()].map(({ name, nameRange, expression }) =>
      reader.collect(() => ({ name, nameRange, expression: reader.site(expression, place).expression })),
    );
    return {
      name,
      range,
      source: reader.expression(attributes.get("source"), {}) ?? missingExpression(range),
      version: reader.expression(attributes.get("version"), {}),
      repetition,
      dependsOn: readDependsOn(attributes.get("depends_on"), place, reader),
      providers: providers && readProviderMap(providers, place, reader),
      inputs: new Map(inputs.map((input) => [input.name, input])),
      options: readOptions(content, place, reader),
      lifecycle: { ignoreChanges, preventDestroy },
    };
  });
}
