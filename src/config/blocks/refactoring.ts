import { missingItemRange } from "../../syntax/body.ts";
import type { Attribute } from "../../syntax/tree.ts";
import { type Address, hasComputedKey, readAddress, stepsOfAddress, type WrittenAddress } from "../address.ts";
import { type BlockSchema, type Definition, readContent } from "../content.ts";
import type { Import, Move, Removal } from "../model.ts";
import type { Place, Reader } from "../reader.ts";
import { missingExpression } from "../traversal.ts";
import { lifecycleContent } from "./lifecycle.ts";
import { rangeOfChoice, readProviderChoice } from "./provider-choice.ts";
import { readProvisioners } from "./provisioner.ts";

export const MOVED: BlockSchema = { required: ["from", "to"], attributes: ["for_each"] };
export const IMPORT: BlockSchema = { required: ["to"], attributes: ["id", "provider", "for_each", "identity"] };
export const REMOVED: BlockSchema = {
  required: ["from"],
  blocks: { lifecycle: [], provisioner: ["type"], connection: [] },
};

export function readMove(definition: Definition, reader: Reader): Move | undefined {
  const { range } = definition;
  const { attributes } = readContent(definition, MOVED, reader.diagnostics);
  const from = addressIn(attributes.get("from"), reader);
  const to = addressIn(attributes.get("to"), reader);
  if (!from || !to) return undefined;
  // A data source is read afresh on each run, so it has no state to move.
  if (from.isData && to.address.resource) return undefined;
  if (kindOf(from) !== kindOf(to)) {
    reader.error("Invalid move", `A ${kindOf(from)} cannot be moved to a ${kindOf(to)}.`, range);
    return undefined;
  }
  const forEach = attributes.get("for_each");
  const computed = [from.address, to.address].find(hasComputedKey);
  if (computed && !forEach) {
    reader.error("Invalid address", "Without for_each, the keys in a moved block must be literals.", computed.range);
    return undefined;
  }
  const place = { each: forEach !== undefined };
  return reader.collect(() => ({
    range,
    from: withKeysRecorded(from.address, place, reader),
    to: withKeysRecorded(to.address, place, reader),
    forEach: reader.expression(forEach, {}),
  }));
}

export function readImport(definition: Definition, reader: Reader): Import | undefined {
  const { range } = definition;
  const { attributes } = readContent(definition, IMPORT, reader.diagnostics);
  const identity = attributes.get("identity");
  if (attributes.has("id") === (identity !== undefined)) {
    const [summary, at] = identity
      ? ["Conflicting arguments", identity.nameRange]
      : ["Missing required argument", missingItemRange(definition.bodies[0])];
    reader.error(summary, 'An import block needs either the argument "id" or "identity".', at);
  }
  const to = addressIn(attributes.get("to"), reader);
  if (!to) return undefined;
  if (kindOf(to) !== "resource") {
    reader.error("Invalid import", `Only a resource can be imported, not a ${kindOf(to)}.`, to.address.range);
    return undefined;
  }
  const place = { each: attributes.has("for_each") };
  const provider = attributes.get("provider")?.expression;
  const statement = reader.collect(() => ({
    range,
    to: withKeysRecorded(to.address, place, reader),
    id: reader.expression(identity ?? attributes.get("id"), place) ?? missingExpression(range),
    byIdentity: identity !== undefined,
    provider: provider && readProviderChoice(provider, place, reader),
    forEach: reader.expression(attributes.get("for_each"), {}),
  }));
  if (statement.provider && to.address.modules.length > 0) {
    const detail = "A resource inside a module is imported with the provider that the module is given.";
    const hint = 'Remove "provider" here, and set "providers" on the module block.';
    reader.error("Invalid import", detail, rangeOfChoice(statement.provider), hint);
  }
  return statement;
}

export function readRemoval(definition: Definition, reader: Reader): Removal | undefined {
  const content = readContent(definition, REMOVED, reader.diagnostics);
  const destroy = reader.flag(lifecycleContent(content, "removed", reader).attributes.get("destroy")) ?? true;
  const { provisioners } = reader.collect(() => ({
    provisioners: readProvisioners(content, { count: true, each: true }, reader),
  }));
  const from = addressIn(content.attributes.get("from"), reader);
  if (!from) return undefined;
  const { address } = from;
  for (const { when, range } of provisioners) {
    if (!address.resource) reader.error("Invalid provisioner", "A removed module cannot have a provisioner.", range);
    else if (when !== "destroy")
      reader.error("Invalid provisioner", "In a removed block it needs when = destroy.", range);
  }
  if (from.isData) {
    reader.error("Invalid removal", "A data source has no state to remove.", address.range, "Delete this block.");
  } else if (stepsOfAddress(address).some(({ key }) => key)) {
    const detail = "A removed block names a whole resource or module, not one of its instances.";
    reader.error("Invalid removal", detail, address.range, "Remove the instance key.");
  } else {
    return { range: definition.range, from: address, destroy, provisioners };
  }
  return undefined;
}

function addressIn(attribute: Attribute | undefined, reader: Reader): WrittenAddress | undefined {
  return attribute && readAddress(attribute.expression, reader.diagnostics);
}

function kindOf({ address, isData }: WrittenAddress): string {
  if (isData) return "data source";
  return address.resource ? "resource" : "module";
}

function withKeysRecorded(address: Address, place: Place, reader: Reader): Address {
  for (const { key } of stepsOfAddress(address)) if (key) reader.site(key, place);
  return address;
}
