import { type BlockSchema, type Definition, readContent } from "../content.ts";
import { checkName } from "../definitions.ts";
import type { Provider } from "../model.ts";
import type { Reader } from "../reader.ts";
import { ownItems, readArguments, readOptions } from "./arguments.ts";

const RESERVED: ReadonlyMap<string, string> = new Map([
  ["count", "Use for_each, with an alias."],
  ["depends_on", "A provider waits for whatever its arguments refer to."],
  ["source", "Give the source in required_providers."],
]);

const PROVIDER: BlockSchema = {
  open: "arguments",
  attributes: ["alias", "for_each", ...RESERVED.keys()],
  blocks: { pulumi: [], _: [] },
};

export function readProvider(definition: Definition, reader: Reader): Provider {
  const { range } = definition;
  const content = readContent(definition, PROVIDER, reader.diagnostics);
  for (const [name, hint] of RESERVED) {
    const at = content.attributes.get(name)?.nameRange;
    if (at) reader.error("Unsupported argument", `A provider block cannot have "${name}".`, at, hint);
  }
  const alias = reader.text(content.attributes.get("alias"));
  if (alias) checkName({ text: alias.value, range: alias.range }, reader.diagnostics);
  const forEach = content.attributes.get("for_each");
  if (forEach && !content.attributes.has("alias")) {
    const detail = "The default configuration of a provider has exactly one instance.";
    reader.error("Provider with for_each needs an alias", detail, forEach.nameRange, 'Add, say, alias = "by_region".');
  }
  const place = { each: forEach !== undefined };
  return reader.collect(() => ({
    name: definition.labels[0]?.text ?? "",
    alias: alias?.value,
    range,
    forEach: reader.expression(forEach, {}),
    arguments: readArguments(ownItems(content, reader), range, place, reader),
    options: readOptions(content, place, reader),
  }));
}
