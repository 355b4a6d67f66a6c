import { childrenOf } from "../../syntax/children.ts";
import type { Expression } from "../../syntax/tree.ts";
import { type BlockSchema, blocksOf, type Content, type Definition, type Items, readContent } from "../content.ts";
import { typeInAddress } from "../instance-address.ts";
import type { Resource } from "../model.ts";
import type { Reader } from "../reader.ts";
import { ownItems, readArguments, readOptions } from "./arguments.ts";
import { readDependsOn } from "./dependencies.ts";
import { lifecycleContent, readLifecycle } from "./lifecycle.ts";
import { providerAddressOf, providerKey, readProviderChoice, readProviderList } from "./provider-choice.ts";
import { readProvisioners } from "./provisioner.ts";
import { readRepetition } from "./repetition.ts";
import { readTimeouts } from "./timeouts.ts";

const META_ARGUMENTS: readonly string[] = ["count", "for_each", "depends_on", "provider"];

export const SCHEMAS: Readonly<Record<Resource["mode"], BlockSchema>> = {
  resource: {
    open: "arguments",
    attributes: [...META_ARGUMENTS, "providers"],
    blocks: { lifecycle: [], pulumi: [], timeouts: [], provisioner: ["type"], connection: [], _: [] },
  },
  data: { open: "arguments", attributes: META_ARGUMENTS, blocks: { lifecycle: [], pulumi: [], timeouts: [], _: [] } },
  ephemeral: { open: "arguments", attributes: META_ARGUMENTS, blocks: { lifecycle: [], _: [] } },
};

export function readResource(mode: Resource["mode"], definition: Definition, reader: Reader, check?: string): Resource {
  const { range, labels } = definition;
  const type = labels[0]?.text ?? "";
  const name = labels[1]?.text ?? "";
  const address = `${typeInAddress({ mode, type })}.${name}`;
  const content = withProvidersInput(
    type,
    withConnectionInput(type, readContent(definition, SCHEMAS[mode], reader.diagnostics)),
    reader,
  );
  const lifecycle = lifecycleContent(content, mode === "resource" ? mode : "data", reader);
  for (const { headerRange } of check === undefined ? [] : blocksOf(content, "lifecycle")) {
    const detail = "The data block of a check cannot have a lifecycle block.";
    reader.error("Unsupported block", detail, headerRange, "Write its conditions as assert blocks of the check.");
  }
  const provider = content.attributes.get("provider")?.expression;
  return reader.collect(() => {
    const { repetition, place } = readRepetition(content, lifecycle, { owner: address, check }, reader);
    const own = ownItems(content, reader);
    const items: Items = { ...own, blocks: [...own.blocks, ...blocksOf(content, "timeouts")] };
    const argumentPlace = type === "pulumi_hook" ? { ...place, self: true, hook: true } : place;
    const { attributes, blocks } = readArguments(items, range, argumentPlace, reader);
    const timeoutsBlocks = blocks.filter((block) => block.name === "timeouts");
    return {
      mode,
      type,
      typeRange: labels[0]?.range ?? range,
      name,
      address,
      range,
      check,
      repetition,
      dependsOn: readDependsOn(content.attributes.get("depends_on"), place, reader),
      provider: provider && readProviderChoice(provider, place, reader),
      providers: readProviderList(content.attributes.get("providers"), place, reader),
      arguments: { attributes, blocks: blocks.filter((block) => block.name !== "timeouts"), range },
      options: readOptions(content, place, reader),
      lifecycle: readLifecycle(lifecycle, place, reader),
      timeouts: readTimeouts(timeoutsBlocks, reader),
      timeoutsBlocks,
      provisioners: readProvisioners(content, place, reader),
    };
  });
}

/** The resources of the `command` package have an input named `connection`. */
function withConnectionInput(type: string, content: Content): Content {
  if (!type.startsWith("command_") || blocksOf(content, "provisioner").length > 0) return content;
  return {
    ...content,
    blocks: content.blocks.filter((block) => block.type !== "connection"),
    rest: { ...content.rest, blocks: [...content.rest.blocks, ...blocksOf(content, "connection")] },
  };
}

/** A Terraform provider has no components, so there `providers` is an argument, unless it does name providers. */
function withProvidersInput(type: string, content: Content, reader: Reader): Content {
  const attribute = content.attributes.get("providers");
  if (!attribute || !reader.terraformProviders.has(type.split("_", 1)[0] ?? "")) return content;
  const namesProvider = (item: Expression): boolean => {
    const address = providerAddressOf(item);
    return (
      address !== undefined &&
      (reader.providerAliases.has(providerKey(address)) || address.name.startsWith("pulumi_providers_"))
    );
  };
  if (childrenOf(attribute.expression).some(namesProvider)) return content;
  return {
    ...content,
    attributes: new Map([...content.attributes].filter(([name]) => name !== "providers")),
    rest: { ...content.rest, attributes: new Map(content.rest.attributes).set("providers", attribute) },
  };
}
