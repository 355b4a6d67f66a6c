import { asKeyword } from "../../syntax/static.ts";
import type { Attribute } from "../../syntax/tree.ts";
import { type BlockSchema, type Definition, readContent } from "../content.ts";
import type { Reader } from "../reader.ts";

const LANGUAGE: BlockSchema = { attributes: ["edition", "experiments"], blocks: { compatible_with: [] } };
const EDITION = "tofu2024";

/** Checks OpenTofu's `language` block. Like `required_version`, its `compatible_with` speaks of other tools. */
export function checkLanguage(definition: Definition, reader: Reader): void {
  const { attributes } = readContent(definition, LANGUAGE, reader.diagnostics);
  rejectExperiments(attributes.get("experiments"), reader);
  const edition = attributes.get("edition")?.expression;
  if (!edition || asKeyword(edition) === EDITION) return;
  const hint = `Write ${EDITION}, without quotes, or remove the argument.`;
  reader.error("Unsupported language edition", `The only edition is ${EDITION}.`, edition.range, hint);
}

export function rejectExperiments(attribute: Attribute | undefined, reader: Reader): void {
  if (!attribute || (attribute.expression.kind === "tuple" && attribute.expression.items.length === 0)) return;
  const hint = "Remove the argument. Optional attributes need no experiment.";
  reader.error("Unsupported argument", "There are no language experiments.", attribute.expression.range, hint);
}
