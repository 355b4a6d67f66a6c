import type { Range } from "../../syntax/source.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import type { Expression } from "../../syntax/tree.ts";
import { duplicate } from "../definitions.ts";
import type { Argument, ArgumentBlock } from "../model.ts";
import { NO_ARGUMENTS } from "../model.ts";
import type { Reader } from "../reader.ts";

const OPERATIONS: readonly string[] = ["create", "update", "delete", "read"];

/** Reads the `timeouts` blocks of a resource, of which there may be one. */
export function readTimeouts([block, extra]: readonly ArgumentBlock[], reader: Reader): ReadonlyMap<string, Argument> {
  if (!block) return NO_ARGUMENTS;
  const timeouts = new Map<string, Argument>();
  if (extra) reader.diagnostics.push(duplicate("timeouts block", extra.nameRange, block.nameRange));
  const { attributes, blocks } = block.body;
  const strangers = [...attributes.values()].filter(({ name }) => name !== "default" && !OPERATIONS.includes(name));
  for (const { name, nameRange } of [...strangers, ...blocks]) {
    const detail = `A timeouts block has the arguments ${OPERATIONS.join(", ")} and default, not "${name}".`;
    reader.error("Unsupported timeout", detail, nameRange, didYouMean(name, OPERATIONS));
  }
  for (const name of OPERATIONS) {
    const argument = attributes.get(name) ?? attributes.get("default");
    if (!argument) continue;
    const expression = block.dynamic ? onlyIteration(block.dynamic, argument.expression) : argument.expression;
    timeouts.set(name, { name, nameRange: argument.nameRange, expression });
  }
  return timeouts;
}

/** Builds `one([for <iterator> in [for key, value in <forEach> : { key = key, value = value }] : <value>])`. */
function onlyIteration({ forEach, iterator }: NonNullable<ArgumentBlock["dynamic"]>, value: Expression): Expression {
  const range: Range = forEach.range;
  const identifier = (name: string): Expression => ({ kind: "identifier", name, range });
  const items = ["key", "value"].map((name) => ({ key: identifier(name), value: identifier(name) }));
  const iterations: Expression = {
    kind: "for",
    keyName: "key",
    valueName: "value",
    collection: forEach,
    value: { kind: "object", items, range },
    groups: false,
    range,
  };
  const values: Expression = { kind: "for", valueName: iterator, collection: iterations, value, groups: false, range };
  return { kind: "call", name: "one", nameRange: range, arguments: [values], expandsLast: false, range: value.range };
}
