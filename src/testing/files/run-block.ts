import { posix } from "node:path";
import { readConditions } from "../../config/blocks/conditions.ts";
import { providerAddressOf, providerKey } from "../../config/blocks/provider-choice.ts";
import {
  type BlockSchema,
  blocksOf,
  type Definition,
  definitionOf,
  type Items,
  readContent,
  singleBlock,
} from "../../config/content.ts";
import { checkName } from "../../config/definitions.ts";
import type { Located } from "../../config/model.ts";
import type { Reader } from "../../config/reader.ts";
import { asKeyword, readList, readObject } from "../../syntax/static.ts";
import type { Attribute, Block, Expression } from "../../syntax/tree.ts";
import { OVERRIDE_BLOCKS, readCommand, readOverrides } from "./mocks.ts";
import type { PlanOptions, RunBlock, Target } from "./model.ts";
import { readTarget } from "./targets.ts";

export const RUN: BlockSchema = {
  attributes: ["command", "providers", "expect_failures", "state_key", "parallel"],
  blocks: { assert: [], variables: [], module: [], plan_options: [], ...OVERRIDE_BLOCKS },
};
export const MODULE: BlockSchema = { required: ["source"], attributes: ["version"] };
export const PLAN_OPTIONS: BlockSchema = { attributes: ["mode", "refresh", "replace", "target"] };

export function readRunBlock(block: Block, reader: Reader): RunBlock {
  const { diagnostics } = reader;
  const content = readContent(definitionOf(block), RUN, diagnostics);
  const { attributes } = content;
  for (const label of block.labels) checkName(label, diagnostics);
  // Run blocks always take turns, which is one of the orders that `parallel` allows.
  reader.flag(attributes.get("parallel"));
  const module = readModule(singleBlock(content, "module", diagnostics), reader);
  return {
    name: block.labels[0]?.text ?? "",
    range: block.headerRange,
    command: readCommand(attributes.get("command"), reader) ?? "apply",
    options: readPlanOptions(singleBlock(content, "plan_options", diagnostics), reader),
    variables: readVariables(content, reader),
    module,
    stateKey: reader.text(attributes.get("state_key"))?.value || (module ? posix.join(module.source.value, ".") : ""),
    providers: readProviders(attributes.get("providers"), reader),
    overrides: readOverrides(content, reader),
    assertions: readConditions(blocksOf(content, "assert"), {}, reader),
    expectedFailures: itemsOf(attributes.get("expect_failures"), reader).flatMap(
      (item) => readTarget(item, diagnostics) ?? [],
    ),
  };
}

/** The `variables` block of a file or a run. */
export function readVariables(content: Items, reader: Reader): ReadonlyMap<string, Attribute> {
  const block = singleBlock(content, "variables", reader.diagnostics);
  if (!block) return new Map();
  return readContent(block, { open: "attributes" }, reader.diagnostics).rest.attributes;
}

function readModule(block: Definition | undefined, reader: Reader): RunBlock["module"] {
  if (!block) return undefined;
  const { attributes } = readContent(block, MODULE, reader.diagnostics);
  const source = reader.text(attributes.get("source"));
  return source && { source, version: reader.text(attributes.get("version"))?.value };
}

function readPlanOptions(block: Definition | undefined, reader: Reader): PlanOptions {
  const attributes: Items["attributes"] = block
    ? readContent(block, PLAN_OPTIONS, reader.diagnostics).attributes
    : new Map();
  const targetsIn = (name: string): Target[] =>
    itemsOf(attributes.get(name), reader).flatMap((item) => readTarget(item, reader.diagnostics) ?? []);
  const mode = attributes.get("mode")?.expression;
  const refreshOnly = mode !== undefined && asKeyword(mode) === "refresh-only";
  const refresh = reader.flag(attributes.get("refresh")) ?? true;
  if (mode && !refreshOnly && asKeyword(mode) !== "normal") {
    reader.error("Invalid mode argument", "mode is normal or refresh-only, without quotes.", mode.range);
  } else if (mode && refreshOnly && !refresh) {
    reader.error("Incompatible plan options", "A refresh-only run cannot have refresh = false.", mode.range);
  }
  const replace = targetsIn("replace");
  for (const { address, range } of replace) {
    const type = address.at(-1)?.type;
    if (!type || type.startsWith("data.")) reader.error("Invalid target", "Only a resource can be replaced.", range);
  }
  return { refreshOnly, refresh, replace, targets: targetsIn("target") };
}

function readProviders(attribute: Attribute | undefined, reader: Reader): RunBlock["providers"] {
  const keyOf = (expression: Expression): string | undefined => {
    const address = providerAddressOf(expression);
    if (address && !address.key) return providerKey(address);
    const hint = "Write it like this: providers = { aws = aws.east }";
    reader.error("Invalid providers argument", "This does not name a provider.", expression.range, hint);
    return undefined;
  };
  const providers = new Map<string, Located<string>>();
  for (const { key, value } of attribute ? readObject(attribute.expression, reader.diagnostics) : []) {
    const [inModule, inFile] = [keyOf(key), keyOf(value)];
    if (inModule && inFile) providers.set(inModule, { value: inFile, range: value.range });
  }
  return providers.size > 0 ? providers : undefined;
}

function itemsOf(attribute: Attribute | undefined, reader: Reader): readonly Expression[] {
  return attribute ? readList(attribute.expression, reader.diagnostics) : [];
}
