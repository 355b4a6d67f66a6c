// Reading the parts of a value, and looping over them.
import { camelCase } from "../../schema/names.ts";
import { ANY_SHAPE, NUMBER_SHAPE, propertiesByPulumiName, type Shape, STRING_SHAPE } from "../../schema/shape.ts";
import { listShape, mapShape } from "../from-pcl/shapes.ts";
import { stepText } from "../from-pcl/text.ts";
import { binaryCode, type Code, callCode, conditionalCode, listCode, literalOf, operand, unlessNull } from "./code.ts";
import { declareLoopVariable, type Scope } from "./scope.ts";
import { elementShape, isResource, isSequence, objectIn, resourceShape, schemaOf } from "./shapes.ts";

/** Where HCL has a list of at most one item, PCL has that item or null. This gives the list. */
export function asList(code: Code): Code {
  return code.shape.kind === "single" ? unlessNull(code, listCode([onlyItem(code)]), listCode([])) : code;
}

export function onlyItem(single: Code): Code {
  return { text: single.text, precedence: single.precedence, shape: elementShape(single.shape), isOptional: true };
}

/** Code that reads an attribute of an object. `name` is the attribute's key in HCL. */
export function attributeOf(object: Code, name: string, scope: Scope): Code {
  const written = object.members?.get(name);
  if (written) return written;
  const shape = withOutputs(object.shape, scope);
  const found = objectIn(shape);
  const property = found && (found.properties.get(name) ?? propertiesByPulumiName(found).get(name));
  const key = property?.pulumiName ?? (isResource(shape) ? camelCase(name) : name);
  const text = operand(object) + stepText(key);
  if (property) return { text, shape: property.shape, isOptional: !property.required };
  if (isResource(shape)) return { text, shape: name === "id" || name === "urn" ? STRING_SHAPE : ANY_SHAPE };
  return { text, shape: found ? ANY_SHAPE : elementShape(shape) };
}

function withOutputs(shape: Shape, { module }: Scope): Shape {
  const outputs = shape.kind === "reference" ? schemaOf(shape, module.program.packages)?.outputs : undefined;
  return outputs ? resourceShape(() => outputs.properties) : shape;
}

export function indexOf(collection: Code, key: Code, scope: Scope): Code {
  if (collection.shape.kind === "single") return onlyItem(collection);
  const name = literalOf(key);
  const object = objectIn(collection.shape);
  if (name !== undefined && (isResource(collection.shape) || object?.properties.has(name))) {
    const { pulumiName = "" } = object?.properties.get(name) ?? {};
    const attribute = attributeOf(collection, name, scope);
    return pulumiName === name && !collection.members
      ? { ...attribute, text: `${operand(collection)}[${key.text}]` }
      : attribute;
  }
  return { text: `${operand(collection)}[${key.text}]`, shape: elementShape(collection.shape) };
}

export interface Loop {
  readonly key: Code;
  readonly value: Code;
  readonly scope: Scope;
  /** `for key, value in collection`, without a key that `body` does not use. */
  head(body: string): string;
}

export function openLoop(given: Code, outer: Scope, valueName = "item", keyName = "key"): Loop {
  const collection = asList(given);
  const { shape } = collection;
  const [value, withValue] = declareLoopVariable(outer, valueName, elementShape(shape));
  const keyShape = isSequence(shape) ? NUMBER_SHAPE : shape.kind === "any" ? ANY_SHAPE : STRING_SHAPE;
  const [key, scope] = shape.kind === "set" ? [value, withValue] : declareLoopVariable(withValue, keyName, keyShape);
  const head = (body: string): string => {
    const names = key !== value && mentions(body, key.text) ? `${key.text}, ${value.text}` : value.text;
    return `for ${names} in ${operand(collection, 1)}`;
  };
  return { key, value, scope, head };
}

/** Whether the text may refer to this identifier. */
export function mentions(text: string, identifier: string): boolean {
  return new RegExp(`(?<![\\p{L}\\p{N}_.])${identifier}(?![\\p{L}\\p{N}_])`, "u").test(text);
}

export interface LoopResult {
  /** With a key, the result is a map. */
  readonly key?: Code;
  readonly value: Code;
  readonly groups?: boolean;
  readonly condition?: Code;
}

export function closeLoop(loop: Loop, { key, value, groups, condition }: LoopResult): Code {
  const result = `${key ? `${operand(key, 1)} => ` : ""}${value.text}${groups ? "..." : ""}`;
  const body = result + (condition ? ` if ${condition.text}` : "");
  const text = `${loop.head(body)} : ${body}`;
  if (!key) return { text: `[${text}]`, shape: listShape(value.shape) };
  return { text: `{ ${text} }`, shape: mapShape(groups ? listShape(value.shape) : value.shape) };
}

/** A `for` expression over a collection, whose result `body` makes from the loop's variables. */
export function loopOver(collection: Code, scope: Scope, body: (loop: Loop) => LoopResult): Code {
  const loop = openLoop(collection, scope);
  return closeLoop(loop, body(loop));
}

export function lengthOf(code: Code): Code {
  return callCode("length", [asList(code)], NUMBER_SHAPE);
}

/** The list of the numbers from 0 up to, and without, `count`. */
export function indexesTo(count: Code): Code {
  return callCode("range", [count], listShape(NUMBER_SHAPE));
}

/**
 * Joins lists, which must agree on their keys. PCL cannot, so unless they are written out, each index picks its list.
 */
export function concatenated(given: readonly Code[], scope: Scope): Code {
  const lists: Code[] = [];
  for (const list of given.map(asList).filter(({ items }) => items?.length !== 0)) {
    const last = lists.at(-1);
    if (last?.items && list.items) lists[lists.length - 1] = listCode([...last.items, ...list.items]);
    else lists.push(list);
  }
  const [first = listCode([]), ...others] = lists;
  if (others.length === 0) return first;
  const lengths = lists.map(
    (list): Code => (list.items ? { text: `${list.items.length}`, shape: NUMBER_SHAPE } : lengthOf(list)),
  );
  const upTo = (count: number): Code => lengths.slice(0, count).reduce((sum, length) => binaryCode(sum, "+", length));
  const loop = openLoop(indexesTo(upTo(lists.length)), scope, "index", "position");
  const itemOf = (list: Code, position: number): Code => {
    const index = position === 0 ? loop.value : binaryCode(loop.value, "-", upTo(position));
    return (list.items?.length === 1 && list.items[0]) || indexOf(list, index, scope);
  };
  const value = lists
    .map(itemOf)
    .reduceRight((later, item, position) =>
      conditionalCode(binaryCode(loop.value, "<", upTo(position + 1)), item, later),
    );
  return closeLoop(loop, { value });
}
