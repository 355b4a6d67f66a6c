import type { Attribute } from "../../syntax/tree.ts";
import { type BlockSchema, blocksOf, type Content, EMPTY_CONTENT, readContent, singleBlock } from "../content.ts";
import type { Lifecycle, PropertyPaths } from "../model.ts";
import { readPropertyPaths } from "../property-paths.ts";
import type { Place, Reader } from "../reader.ts";
import { readConditions } from "./conditions.ts";
import { readReplaceTriggers } from "./dependencies.ts";

export const SCHEMAS = {
  resource: {
    attributes: [
      "enabled",
      "create_before_destroy",
      "prevent_destroy",
      "destroy",
      "ignore_changes",
      "replace_triggered_by",
    ],
    blocks: { precondition: [], postcondition: [] },
  },
  data: { attributes: ["enabled"], blocks: { precondition: [], postcondition: [] } },
  module: { attributes: ["enabled", "prevent_destroy", "ignore_changes"] },
  removed: { attributes: ["destroy"] },
} satisfies Record<string, BlockSchema>;

/** The content of the `lifecycle` block inside a block of the given kind. */
export function lifecycleContent(content: Content, kind: keyof typeof SCHEMAS, reader: Reader): Content {
  const definition = singleBlock(content, "lifecycle", reader.diagnostics);
  return definition ? readContent(definition, SCHEMAS[kind], reader.diagnostics) : EMPTY_CONTENT;
}

export function readLifecycle(content: Content, place: Place, reader: Reader): Lifecycle {
  const { attributes } = content;
  return {
    createBeforeDestroy: reader.expression(attributes.get("create_before_destroy"), place),
    preventDestroy: reader.expression(attributes.get("prevent_destroy"), place),
    destroy: reader.expression(attributes.get("destroy"), place),
    ignoreChanges: readIgnoreChanges(attributes.get("ignore_changes"), place, reader),
    replaceTriggeredBy: readReplaceTriggers(attributes.get("replace_triggered_by"), place, reader),
    preconditions: readConditions(blocksOf(content, "precondition"), place, reader),
    postconditions: readConditions(blocksOf(content, "postcondition"), { self: true, ...place }, reader),
  };
}

function readIgnoreChanges(attribute: Attribute | undefined, place: Place, reader: Reader): PropertyPaths | undefined {
  const paths = attribute && readPropertyPaths(attribute.expression, reader.diagnostics);
  if (paths?.kind === "computed") reader.site(paths.expression, place);
  const wildcard = paths?.kind === "written" && paths.paths.find(({ value }) => value.length === 1 && value[0] === "*");
  if (wildcard) {
    const hint = "To ignore every change, write ignore_changes = all.";
    reader.error("Invalid ignore_changes entry", '"*" is not a property path.', wildcard.range, hint);
  }
  return paths;
}
