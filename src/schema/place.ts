import type { Arguments } from "../config/model.ts";
import { literalText } from "../config/traversal.ts";
import type { Range } from "../syntax/source.ts";
import type { Expression } from "../syntax/tree.ts";
import type { ValuePath } from "../values/unify.ts";

/** Where a value stands among a block's arguments. Undefined is the block itself. */
export type Place = Step | undefined;

export interface Step {
  readonly parent: Place;
  readonly key: string | number;
  /** The key is part of a sensitive value, so no message may show it. */
  readonly hidden: boolean;
}

function stepsTo(place: Place): Step[] {
  const steps: Step[] = [];
  for (let step = place; step; step = step.parent) steps.push(step);
  return steps.reverse();
}

/** A place as messages write it: `network[0].name`. */
export function showPlace(place: Place): string {
  const parts = stepsTo(place).map(({ key, hidden }) => {
    if (typeof key === "number") return `[${key}]`;
    if (hidden) return "[(sensitive)]";
    return /^[A-Za-z_][\w-]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
  });
  return parts.join("").replace(/^\./, "");
}

/** The tightest range that the source has for a place: of its value, or of the name that it is given. */
export function rangeOfPlace(place: Place, source: Arguments, part: "name" | "value"): Range {
  return rangeOfPath(
    stepsTo(place).map(({ key }) => key),
    source,
    part,
  );
}

/** The tightest range that the source has for the value at a path, or for the name that it is given. */
export function rangeOfPath(path: ValuePath, source: Arguments, part: "name" | "value" = "value"): Range {
  const keys = [...path];
  let body = source;
  for (let key = keys.shift(); key !== undefined; key = keys.shift()) {
    const attribute = body.attributes.get(String(key));
    if (attribute && keys.length === 0 && part === "name") return attribute.nameRange;
    if (attribute) return rangeInExpression(attribute.expression, keys, part);
    const blocks = body.blocks.filter(({ name }) => name === key);
    const [first] = blocks;
    if (!first) break;
    if (keys.length === 0) return first.nameRange;
    const index = typeof keys[0] === "number" || first.labels.length > 0 ? keys.shift() : 0;
    const isStatic = blocks.every(({ dynamic }) => !dynamic);
    const block = blocks.length === 1 ? first : isStatic && typeof index === "number" && blocks[index];
    if (!block) return first.nameRange;
    body = block.body;
  }
  return body.range;
}

function rangeInExpression(start: Expression, keys: readonly (string | number)[], part: "name" | "value"): Range {
  let expression = start;
  for (const [position, key] of keys.entries()) {
    if (expression.kind === "object" && typeof key === "number") continue;
    const item = expression.kind === "object" ? expression.items.find((each) => keyName(each.key) === key) : undefined;
    if (item && part === "name" && position === keys.length - 1) return item.key.range;
    const inner = expression.kind === "tuple" && typeof key === "number" ? expression.items[key] : item?.value;
    if (!inner) break;
    expression = inner;
  }
  return expression.range;
}

export function keyName(key: Expression): string | undefined {
  return key.kind === "identifier" ? key.name : literalText(key);
}
